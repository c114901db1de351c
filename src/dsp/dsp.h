/* The kernels of the separator. Each works on one row, is written once, and is compiled for every
 * instruction set; all sets give the same bits.
 *
 * A "cell" is 2x2 luma pixels with their chroma sample. Unless a kernel says otherwise, it may read
 * and write up to ROW_PADDING entries past `n`, and read as many before the row. */
#ifndef SUNDER_DSP_DSP_H
#define SUNDER_DSP_DSP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sunder/sunder.h"

enum {
    ROW_PADDING = 64,
    ROW_STEP = 32,    /* a kernel writes nothing past an `n` that is a multiple of this */
    CHANNELS = 3,     /* Y, U, V */
    NEUTRAL = 128,    /* evidence that favours neither side; also colourless chroma */
    CERTAIN = 64,     /* evidence of one tolerance, above or below NEUTRAL */
    DETAIL_BITS = 13, /* detail is (pixel - cell) / (cell + DETAIL_FLOOR) in fixed point */
    DETAIL_FLOOR = 16,
    MAX_RADIUS = 4,
    NOISE_STEPS = 4,
    FAR_OUT = 6,
    DOT_LANES = 16, /* partial sums of a dot product, whatever the vector width */
};

/* What the model knows of a cell. A row of the model holds one run of floats for each field. */
typedef enum Field {
    FIELD_LUMA_NOISE, /* variances of the residuals */
    FIELD_CHROMA_NOISE,
    FIELD_TEXTURE_NOISE,
    FIELD_JITTER,  /* typical change between frames, foreground or not */
    FIELD_SEEN,    /* seconds of learning from this cell */
    FIELD_COVERED, /* seconds in the foreground without a break */
    FIELD_STILL,   /* seconds since the picture last changed here */
    FIELDS
} Field;

/* The low-rank part is in 16-bit fixed point. A row of it holds one run for each channel of the
 * mean, in grey levels, and then of each direction. These many steps make 1. */
enum { MEAN_STEPS = 64, DIRECTION_STEPS = 512 };

/* The background of one frame: mean + gain (mean - NEUTRAL) + offset + sum of weight direction. */
typedef struct Coefficients {
    float gain[CHANNELS], offset[CHANNELS];
    float weight[SUNDER_MAX_RANK];
    unsigned faint[CHANNELS]; /* a bit for each direction that is not worth reading from memory */
} Coefficients;

/* One row of cells of the frame, its background and the model. */
typedef struct CellRow {
    const uint8_t *frame[CHANNELS], *background[CHANNELS];
    ptrdiff_t above, below; /* offsets to the neighbouring rows of both */
    const float *fields;
    const int16_t *basis;
    ptrdiff_t pitch; /* entries between runs, in both */
    int rank, n;
} CellRow;

/* How far a cell may be from its background. Terms add as squares; levels are grey levels. */
typedef struct Tolerance {
    float sigmas;                /* times the cell's own noise */
    float luma, chroma, texture; /* floors, in levels */
    float unrest, calm;          /* times the neighbourhood's noise, less `calm` levels */
    float brighter, darker;      /* shares of the background's luma */
    float edge;                  /* share of its gradient that may show in the texture residual */
    float slip;                  /* share of its gradient that may show in every residual */
    float contrast;              /* share of the nearby peak that a difference has to reach */
    float quiet;        /* where the nearby peak is lower, the cell is background without a look */
    float scale;        /* multiplies the distance that results */
    float bound_sigmas; /* in place of `sigmas`, for the bounds that make a tile suspect */
} Tolerance;

typedef struct Update {
    float seconds;               /* since the last update; 0 leaves the clocks and the jitter */
    float step;                  /* the same, capped, for the rates of learning */
    float mean_time, noise_time; /* time constants in seconds */
    float rebase;                /* share of the frame's light that moves into the mean */
    float direction[SUNDER_MAX_RANK]; /* share of the residual that each direction takes */
    float uptake[CHANNELS];           /* change of the mean that changes the background by 1 */
    float jitter_rate, jitter_noise;  /* noise is at least jitter_noise times the jitter */
    float unit;                       /* of the constants in levels; see contrast.h */
    float still_change;               /* levels of change that restart FIELD_STILL */
    float still_time, covered_time;   /* seconds after which a foreground cell is settled */
} Update;

/* The byte rows of an update. Flags are 0 or 255. */
typedef struct UpdateRow {
    const uint8_t *evidence, *mask, *hidden, *absorb;
    const uint8_t *region; /* the noise that all cells around have; see NOISE_STEPS */
    uint8_t *previous;     /* luma of the last update; replaced */
    uint8_t *settled;      /* written */
    uint8_t *noise;        /* written: the luma's standard deviation, in NOISE_STEPS to a level */
    float *rate;           /* written: the step for learn_detail */
} UpdateRow;

/* The same row of `count` frames, and flags for the entries that do not count. */
typedef struct History {
    const uint8_t *const *rows, *const *hidden;
    int count;
} History;

/* A nearly straight line through a plane, in 16.16 fixed point. */
typedef struct Path {
    int32_t x, y, dx, dy;
    int32_t bend; /* x also gains this for each squared step, in 0.32 */
} Path;

/* The layout of a pixel of packed RGB. */
typedef struct Packing {
    int size; /* 3 bytes, or 4 with alpha last */
    int red;  /* its byte, 0 or 2; blue has the other */
} Packing;

/* `rows` holds the 2 radius + 1 rows around this one. The radius is 1, 2 or 4. */
typedef void Filter(uint8_t *out, const uint8_t *const *rows, int radius, int n);

typedef struct Dsp {
    /* cells.c */

    /* Writes the background, its luma scaled by a mix of two rows of gains. */
    void (*predict)(const CellRow *row, const Coefficients *light, const float *const gains[2],
                    float mix, uint8_t *const background[CHANNELS]);
    /* Writes the differences in luma and in chroma up to which `compare` finds next to nothing. */
    void (*bound)(const CellRow *row, const Tolerance *tolerance, const uint8_t *unrest,
                  uint8_t *const bounds[2]);
    /* Writes the evidence for foreground and the luma tolerance. */
    void (*compare)(const CellRow *row, const Tolerance *tolerance, const uint8_t *peak,
                    const uint8_t *unrest, uint8_t *evidence, uint8_t *margin);
    /* `fields` and `basis` are the row's own. */
    void (*learn)(float *fields, int16_t *basis, const CellRow *row, const Update *update,
                  const UpdateRow *flags);

    /* columns.c */

    /* The lower median of what is not hidden, or `fallback` where all is. */
    void (*median)(uint8_t *out, const History *history, const uint8_t *fallback, int n);
    /* Fits what is not hidden with a constant and `rank` orthonormal series of zero mean, robustly,
     * from its median, with 0 for a weight that would exceed its bound. out[0] takes the constant.
     */
    void (*regress)(float *const *out, const History *history, const uint8_t *median,
                    const float *series, const float *bounds, int rank, int n);
    /* The sum of the channels' absolute differences, in half levels. */
    void (*distance)(uint8_t *out, const uint8_t *const a[CHANNELS],
                     const uint8_t *const b[CHANNELS], int n);

    /* vectors.c: n is a multiple of DOT_LANES, and nothing past it is touched */

    float (*dot)(const float *a, const float *b, int n);
    void (*multiply)(float *out, const float *a, const float *b, int n);
    void (*add_scaled)(float *sum, const float *a, float scale, int n);
    /* Between floats and fixed point that has so many steps to 1. The second saturates. */
    void (*from_fixed)(float *out, const int16_t *in, int steps, int n);
    void (*to_fixed)(int16_t *out, const float *in, int steps, int n);
    /* out = prior / (1 + scale misfit)^2, the weight of Geman and McClure. */
    void (*discount)(float *out, const float *prior, const float *misfit, float scale, int n);

    /* colour.c: n counts pixels, and nothing past them is touched */

    /* Converts the two rows that share a row of chroma. They may be one and the same. */
    void (*from_rgb)(uint8_t *const luma[2], uint8_t *u, uint8_t *v, const uint8_t *const pixels[2],
                     Packing packing, int n);
    void (*to_rgb)(uint8_t *pixels, const uint8_t *luma, const uint8_t *u, const uint8_t *v,
                   Packing packing, int n);

    /* filters.c */

    Filter *blur, *dilate, *erode;
    /* One mean-field step: the evidence, pulled by `coupling` sixteenths of the neighbours' mean,
     * within CERTAIN of NEUTRAL. */
    void (*couple)(uint8_t *belief, const uint8_t *evidence, const uint8_t *around, int coupling,
                   int n);
    /* Writes the sum of the absolute differences from the background. Adds 1 to the tally of a cell
     * that is out of its bounds, and FAR_OUT for one that is 1.75 times as far. */
    void (*screen)(uint8_t *difference, uint8_t *tally, const CellRow *row,
                   const uint8_t *const bounds[2]);
    /* out = in > level ? 255 : 0 */
    void (*threshold)(uint8_t *out, const uint8_t *in, int level, int n);
    /* flags |= more */
    void (*unite)(uint8_t *flags, const uint8_t *more, int n);
    /* out = a & (b ^ flip) */
    void (*intersect)(uint8_t *out, const uint8_t *a, const uint8_t *b, int flip, int n);

    /* pixels.c */

    /* Means of 2x2 pixels. */
    void (*halve)(uint8_t *out, const uint8_t *top, const uint8_t *bottom, int n);
    /* Means of factor x factor pixels; reads exactly n factor pixels of each row. */
    void (*shrink)(uint8_t *out, const uint8_t *const *rows, int factor, int n);
    /* Bilinear, to n factor pixels, from two rows mixed by `mix` / (2 factor). Reads one pixel to
     * each side of them, and writes no padding. */
    void (*enlarge)(uint8_t *out, const uint8_t *top, const uint8_t *bottom, int mix, int factor,
                    int n);
    /* Bilinear samples along a nearly level path of about one pixel a step, clamped to the plane.
     */
    void (*resample)(uint8_t *out, const uint8_t *plane, ptrdiff_t stride, int width, int height,
                     Path path, int n);
    /* These three turn n cells into one row of 2n pixels, or the reverse. */
    void (*draw_detail)(uint8_t *luma, const uint8_t *cells, const int16_t *detail, int n);
    void (*learn_detail)(int16_t *detail, const uint8_t *luma, const uint8_t *cells,
                         const float *rate, int n);
    /* Places the mask's edge to the pixel. `near` is this row of cells, `far` the next nearest. */
    void (*refine)(uint8_t *out, const uint8_t *near, const uint8_t *far, const uint8_t *luma,
                   const int16_t *detail, const CellRow *row, const uint8_t *margin);
    /* Grain is sharp - soft in 64ths of a level; the rate is in 256ths. Neither uses padding. */
    void (*learn_grain)(int16_t *grain, const uint8_t *sharp, const uint8_t *soft, int rate, int n);
    void (*add_grain)(uint8_t *luma, const int16_t *grain, int n);
} Dsp;

/* False if the machine or the build lacks that instruction set. */
bool sdr_dsp_init(Dsp *dsp, SunderCpu cpu);

#endif
