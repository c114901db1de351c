/* The parts of `sunder decompose`. */
#ifndef SUNDER_CLI_DECOMPOSE_H
#define SUNDER_CLI_DECOMPOSE_H

#include <libavformat/avformat.h>
#include <libavutil/bprint.h>

#include "cli/options/parser.h"
#include "csv/sheet.h"
#include "npy.h"
#include "sensing_map.h"
#include "sunder/rpca.h"
#include "video/address.h"
#include "video/frame.h"

/* The first two are those of SunderRpcaPart. */
enum {
    OUTPUT_LOW_RANK,
    OUTPUT_SPARSE,
    OUTPUT_LEFT,
    OUTPUT_VALUES,
    OUTPUT_RIGHT,
    OUTPUT_REPORT,
    OUTPUT_COUNT
};

typedef enum Precision { PRECISION_AUTO, PRECISION_FLOAT, PRECISION_DOUBLE } Precision;

typedef enum OperatorKind {
    OPERATOR_NONE,
    OPERATOR_COSINE,
    OPERATOR_FOURIER,
    OPERATOR_DENSE
} OperatorKind;

/* What the user asked for. */
typedef struct Request {
    const char *input, *outputs[OUTPUT_COUNT];
    Address address; /* of the input */
    SunderRpcaSettings settings;
    Precision precision;
    int scale, every;
    double start, end;
    bool nonnegative, tune, grey, picture, force, quiet;
    SheetHints hints;
    OperatorKind operator_kind;
    int shape[2];      /* rows and columns, for a dense operator */
    double fill_value; /* stands for a missing entry; NaN if none does */

    /* As typed; the fields above have them ready for use. */
    const char *sensing, *shape_text, *groups, *missing;
    int delimiter, decimal;
} Request;

/* A whole file of numbers, column by column; imaginary parts follow all the real ones. */
typedef struct Array {
    Npy layout;
    double *values;
} Array;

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
    Sheet sheet; /* if the input is one */
    bool byte_order_mark;
    SensingMap map;

    /* If the columns are frames, or with --picture the matrix is one. */
    bool has_pictures;
    int channels, line; /* entries in a pixel, and in a line of a frame */
    VideoFormat format; /* grey or packed RGB, of 8 or 16 bits */
    double gain;        /* from an entry to a pixel's value */
    Moment *moments;    /* NULL unless they came from a video or images */

    AVBPrint history; /* JSON objects, with commas between */
    double started, seconds, next_draw;
    bool tuning;
} Decomposition;

/* request.c: the options, and the checks that need no file. */
extern const Option decompose_options[];
bool request_check(Request *request, const TextList *operands, Error *error);

/* input.c, spreadsheet.c, measurements.c and footage.c: open d->rpca and fill it. */
bool input_is_npy(const char *path);
bool input_read_npy(Decomposition *d, Error *error);
bool input_read_sheet(Decomposition *d, Error *error);
bool input_read_measurements(Decomposition *d, Error *error);
bool input_read_footage(Decomposition *d, Error *error);

/* .npy, CSV or TSV. Free the values in either case. */
bool input_load_array(const Decomposition *d, const char *path, Array *array, Error *error);

/* spreadsheet.c. Free the sheet in either case. */
bool is_sheet_path(const char *path);
bool is_tabbed_path(const char *path);
bool sheet_load(Sheet *sheet, const char *path, const SheetHints *hints, Error *error);

/* For the readers. `single` is the precision that the data asks for. */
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
bool output_write_pictures(const Decomposition *d, SunderRpcaPart part, Error *error);

/* `status` is that of the writes. A file that is not whole is removed. */
bool output_finish_file(int descriptor, int status, const char *path, Error *error);
bool output_write_text(const Request *request, const char *path, const AVBPrint *text,
                       Error *error);

/* numbers.c: any output but the report, as .npy, CSV or TSV. */
bool output_write_numbers(const Decomposition *d, int output, Error *error);

/* report.c */
SunderRpcaProgress report_progress;
bool report_write(const Decomposition *d, Error *error);
bool report_summary(const Decomposition *d, Error *error);

static inline bool output_is_numbers(const char *path)
{
    return output_is_npy(path) || is_tabbed_path(path) || av_match_ext(path, "csv");
}

static inline bool is_single(const Decomposition *d)
{
    return d->settings.precision == SUNDER_RPCA_FLOAT;
}

#endif
