/* The parts of `sunder decompose`. */
#ifndef SUNDER_CLI_DECOMPOSE_H
#define SUNDER_CLI_DECOMPOSE_H

#include <libavutil/bprint.h>

#include "cli/options/parser.h"
#include "npy.h"
#include "sunder/rpca.h"
#include "video/address.h"
#include "video/frame.h"

/* The first two are those of SunderRpcaPart. */
enum { OUTPUT_LOW_RANK, OUTPUT_SPARSE, OUTPUT_REPORT, OUTPUT_COUNT };

typedef enum Precision { PRECISION_AUTO, PRECISION_FLOAT, PRECISION_DOUBLE } Precision;

/* What the user asked for. */
typedef struct Request {
    const char *input, *outputs[OUTPUT_COUNT];
    Address address; /* of the input */
    SunderRpcaSettings settings;
    Precision precision;
    int scale, every;
    double start, end;
    bool nonnegative, tune, grey, force, quiet;
} Request;

/* Where a column came from. */
typedef struct Moment {
    int64_t frame, pts;
} Moment;

typedef struct Decomposition {
    const Request *request;
    SunderRpcaSettings settings; /* with the precision chosen */
    SunderRpca *rpca;
    const char *name; /* of the input, to show */
    Npy layout;       /* its shape, which .npy outputs keep */
    int rows, columns;
    double *column; /* room for one */
    int64_t missing, damaged;

    /* If the columns are frames. */
    bool has_pictures;
    VideoFormat format; /* grey or packed RGB, of 8 or 16 bits */
    double gain;        /* from an entry to a pixel's value */
    Moment *moments;    /* NULL unless they came from a video or images */

    AVBPrint history; /* JSON objects, with commas between */
    double started, seconds, next_draw;
    bool tuning;
} Decomposition;

/* input.c and footage.c: open d->rpca and fill it. */
bool input_is_npy(const char *path);
bool input_read_npy(Decomposition *d, Error *error);
bool input_read_footage(Decomposition *d, Error *error);

/* For those two. `single` is the precision that the data asks for. */
void input_choose_precision(Decomposition *d, bool single);
bool input_open_solver(Decomposition *d, uint64_t rows, uint64_t columns, Error *error);
bool input_store_column(Decomposition *d, int column, Error *error);

/* memory.c: whether a matrix of this size can be solved here. `held` bytes are freed before then.
 */
bool memory_check(const Decomposition *d, uint64_t rows, uint64_t columns, uint64_t held,
                  Error *error);

/* output.c */
bool output_is_npy(const char *path);
ExitStatus outputs_check(const Request *request, Error *error);
bool output_write_part(const Decomposition *d, SunderRpcaPart part, Error *error);
bool output_write_text(const Request *request, const char *path, const AVBPrint *text,
                       Error *error);

/* report.c */
SunderRpcaProgress report_progress;
bool report_write(const Decomposition *d, Error *error);
bool report_summary(const Decomposition *d, Error *error);

static inline bool is_single(const Decomposition *d)
{
    return d->settings.precision == SUNDER_RPCA_FLOAT;
}

#endif
