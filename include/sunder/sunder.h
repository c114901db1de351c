/* Splits video into background and foreground as it streams.
 *
 *     SunderSettings settings;
 *     sunder_default_settings(&settings, sizeof settings);
 *     Sunder *sunder;
 *     if (sunder_open(&sunder, &settings, width, height) < 0)
 *         return;
 *     const SunderResult *result;
 *     while (next_frame(&picture, &seconds) && sunder_send(sunder, &picture, seconds) == SUNDER_OK)
 *         while (sunder_receive(sunder, &result) == SUNDER_OK)
 *             sunder_render_mask(sunder, mask, width);
 *     sunder_close(&sunder);
 *
 * Structs grow only at their end. SunderSettings carries its size, and results and events are
 * allocated by the library, so a program keeps working with later releases.
 *
 * The library keeps no global state. It calls BLAS on small matrices, where one BLAS thread is
 * fastest; setting that is left to the program.
 */
#ifndef SUNDER_SUNDER_H
#define SUNDER_SUNDER_H

#include <stddef.h>
#include <stdint.h>

#include "common.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SUNDER_MIN_SIDE 16              /* pixels */
#define SUNDER_MAX_SIDE 16384           /* pixels */
#define SUNDER_MAX_PIXELS (8192 * 8192) /* width times height */
#define SUNDER_MAX_SCALE 16
#define SUNDER_MIN_WINDOW 8   /* frames */
#define SUNDER_MAX_WINDOW 256 /* frames */
#define SUNDER_MAX_RANK 16
#define SUNDER_MAX_THREADS 64
#define SUNDER_MAX_UNDECIDED 8.0 /* seconds; see SunderResult */

/* One stream. Not thread-safe: use a handle from one thread at a time. */
typedef struct Sunder Sunder;

typedef enum SunderMode {
    SUNDER_MODE_HYBRID, /* an online model, which the window starts and corrects */
    SUNDER_MODE_ONLINE, /* the online model alone */
    SUNDER_MODE_WINDOW, /* the window's solve alone, several times a second */
} SunderMode;

typedef enum SunderCpu {
    SUNDER_CPU_AUTO, /* the best that the machine has */
    SUNDER_CPU_C,
    SUNDER_CPU_AVX2,
    SUNDER_CPU_AVX512,
    SUNDER_CPU_NEON,
} SunderCpu;

typedef struct SunderSettings {
    size_t size;         /* set by sunder_default_settings() */
    const char *solver;  /* solves the window; a name from rpca.h, read during sunder_open() */
    const char *without; /* stages to switch off: names from sunder_stage_name(), with commas */
    SunderMode mode;
    SunderCpu cpu;       /* every choice gives the same output */
    int scale;           /* analyse at 1/scale of the size; 0 chooses, 1..SUNDER_MAX_SCALE */
    int threads;         /* 0 chooses, 1..SUNDER_MAX_THREADS; every count gives the same output */
    int window;          /* columns of the window, SUNDER_MIN_WINDOW..SUNDER_MAX_WINDOW;
                            half as many where the analysis has more than a million pixels */
    int rank;            /* most directions to learn beside the mean, 1..SUNDER_MAX_RANK */
    double sensitivity;  /* 2 finds things half as faint as 1 does; 0.1..10 */
    double absorb_after; /* seconds until a thing that has stopped is background; > 0 */

    /* Unless these two are above their defaults, a smaller or quicker thing counts if it travels.
     */
    double min_area;   /* share of the picture that a thing covers to count as motion; 0..1 */
    double min_length; /* seconds of motion that make an event; >= 0 */

    double event_gap; /* seconds without motion that end an event; >= 0 */
} SunderSettings;

/* 8-bit planar YUV 4:2:0 of the size given to sunder_open(); chroma sizes round up. For grey,
 * data[1] and data[2] are NULL. Strides are in bytes and may be negative. */
typedef struct SunderPicture {
    uint8_t *data[3];
    ptrdiff_t stride[3];
} SunderPicture;

/* In pixels of the input. */
typedef struct SunderBox {
    int x, y, width, height;
} SunderBox;

typedef struct SunderResult {
    int64_t index; /* of the frame, from 0; results come in order, one for every frame sent */
    double time;   /* as sent */
    int64_t area;  /* foreground pixels at the input's size, counted in cells of the analysis */
    SunderBox box; /* around the things that count as motion; all 0 without any */
    int rank;      /* of the background: its mean and the directions in use */

    /* A thing counts only once it has shown how it behaves, and its event is then dated back: to
     * this time at the earliest, or to the first of the results in a row that have had a box. */
    double undecided;
} SunderResult;

/* Later releases may add types: skip those you don't know. */
typedef enum SunderEventType {
    SUNDER_EVENT_MOTION_START,  /* comes min_length after its start, or once it is decided */
    SUNDER_EVENT_MOTION_END,    /* comes event_gap after its end */
    SUNDER_EVENT_SCENE_CHANGE,  /* the view changed for good, at `start` */
    SUNDER_EVENT_OUTLIER_FRAME, /* the frame at `start` did not belong */

    /* Only after sunder_track(); see objects.h. Each object has a start and an end, and leaves
     * every zone that it entered before it ends. */
    SUNDER_EVENT_OBJECT_START,
    SUNDER_EVENT_OBJECT_END, /* it was last seen at `end` */
    SUNDER_EVENT_ZONE_ENTER, /* at `start`, like the next two */
    SUNDER_EVENT_ZONE_LEAVE,
    SUNDER_EVENT_LINE_CROSS,
} SunderEventType;

/* Where an object was, in pixels of the input. This struct never grows. */
typedef struct SunderPlace {
    double time;
    int x, y;
} SunderPlace;

/* As seen on the screen from a line's first point towards its second. */
typedef enum SunderSide { SUNDER_SIDE_NONE, SUNDER_SIDE_LEFT, SUNDER_SIDE_RIGHT } SunderSide;

typedef struct SunderEvent { // NOLINT(clang-analyzer-optin.performance.Padding): it grew at its end
    SunderEventType type;
    int64_t id;        /* pairs a motion's start with its end, from 1; otherwise 0 */
    double start, end; /* the first and the latest time with motion */
    SunderBox box;     /* around all motion so far */
    int64_t peak_area; /* most pixels in motion in one frame */

    /* An object's events. Their box is the object's own at that time. */
    int64_t object;          /* its id; otherwise 0 */
    int number;              /* of the zone or the line */
    SunderSide side;         /* of the line, on which it ends */
    const SunderPlace *path; /* at its end: its way, as in SunderObject */
    int path_length;
} SunderEvent;

/* Fills in the defaults. `size` is sizeof(SunderSettings). */
SUNDER_API void sunder_default_settings(SunderSettings *settings, size_t size);

/* Checks the settings and the limits before it allocates anything. */
SUNDER_API SunderStatus sunder_open(Sunder **sunder, const SunderSettings *settings, int width,
                                    int height);

/* Frees the stream and sets *sunder to NULL. */
SUNDER_API void sunder_close(Sunder **sunder);

/* Optional, before a recording's first frame: lets the stream ask for frames from all over it, so
 * that its background leaves out whoever stands or passes for most of the time. `start` is the time
 * of the first frame that will be sent, and `end` may be INFINITY. Then, before every frame:
 *
 *     while (sunder_next_sample(sunder, &earliest, &latest) == SUNDER_OK)
 *         sunder_add_sample(sunder, seek(earliest, &picture, &time) ? &picture : NULL, time);
 */
SUNDER_API SunderStatus sunder_survey(Sunder *sunder, double start, double end);

/* SUNDER_OK if a frame is wanted, else SUNDER_AGAIN. Any from `earliest` to `latest` serves, such
 * as a key frame, and a later one will do. The times never go back. Two or three times
 * settings.window frames are asked for every four minutes of the recording. */
SUNDER_API SunderStatus sunder_next_sample(Sunder *sunder, double *earliest, double *latest);

/* Gives that frame, or NULL if there is none. The last result's layers can no longer be drawn. */
SUNDER_API SunderStatus sunder_add_sample(Sunder *sunder, const SunderPicture *picture,
                                          double time);

/* In place of sunder_survey(), for a recording that cannot be sought: shows the stream its opening.
 * Before the first sunder_send(), pass the frames in order while the answer is SUNDER_AGAIN and the
 * recording lasts, then send it from its first frame. */
SUNDER_API SunderStatus sunder_look_ahead(Sunder *sunder, const SunderPicture *picture,
                                          double time);

/* Optional, before sunder_look_ahead(): keeps what it is shown, at the size of the analysis and in
 * at most `bytes`, so that a program that has no other use for those frames decodes them once. */
SUNDER_API SunderStatus sunder_keep_opening(Sunder *sunder, size_t bytes);

/* After the look-ahead, in place of sunder_send(): sends the next kept frame. SUNDER_AGAIN frees
 * them after the last; go on with the frame after the last one shown. SUNDER_ERR_LIMIT means that
 * they were not kept: send the recording from its first frame. The results are the same. */
SUNDER_API SunderStatus sunder_replay(Sunder *sunder);

/* Takes one frame, which is not used after the call. `time` is in seconds and does not decrease.
 * Receive all results and events before the next call. */
SUNDER_API SunderStatus sunder_send(Sunder *sunder, const SunderPicture *picture, double time);

/* Marks an end or a break in the input: held frames become results, and after the last of them an
 * open event ends. The model is kept, and the next frame sent may have any time. */
SUNDER_API SunderStatus sunder_flush(Sunder *sunder);

/* The next result, or SUNDER_AGAIN. SUNDER_MODE_WINDOW may hold frames back, but never more
 * than settings.window. The result is valid until the next send, flush or receive. */
SUNDER_API SunderStatus sunder_receive(Sunder *sunder, const SunderResult **result);

/* The next event, or SUNDER_AGAIN. Ask after every sunder_receive(), whatever that returned. The
 * event is valid until the next call on the stream. */
SUNDER_API SunderStatus sunder_next_event(Sunder *sunder, const SunderEvent **event);

/* The layers of the latest result, at the input's size. The mask is 0 or 255. */
SUNDER_API SunderStatus sunder_render_mask(Sunder *sunder, uint8_t *mask, ptrdiff_t stride);
SUNDER_API SunderStatus sunder_render_background(Sunder *sunder, const SunderPicture *background);

/* A background analysed at a smaller scale is soft. Called after sunder_render_background() for
 * every result, with the picture that was sent for it, this learns the finer luma and adds it. At
 * scale 1 it does nothing. */
SUNDER_API SunderStatus sunder_sharpen_background(Sunder *sunder, const SunderPicture *background,
                                                  const SunderPicture *input);

/* Finds no foreground where `mask`, of the input's size, is not 0. NULL looks everywhere. */
SUNDER_API SunderStatus sunder_set_ignore(Sunder *sunder, const uint8_t *mask, ptrdiff_t stride);

/* Changes settings.sensitivity from the next frame on. */
SUNDER_API SunderStatus sunder_set_sensitivity(Sunder *sunder, double sensitivity);

/* While `frozen` is not 0, the model still follows the light but learns nothing. */
SUNDER_API void sunder_freeze(Sunder *sunder, int frozen);

/* Forgets the background and starts again from the next frame. */
SUNDER_API void sunder_relearn(Sunder *sunder);

/* The learned background as portable, versioned and checksummed bytes. The size is the same
 * throughout a stream's life. Saving before the first result is SUNDER_ERR_ARGUMENT. */
SUNDER_API size_t sunder_model_size(const Sunder *sunder);
SUNDER_API SunderStatus sunder_save_model(const Sunder *sunder, uint8_t *bytes, size_t size);

/* Replaces the model. On an error the stream is unchanged: SUNDER_ERR_DATA for damaged bytes,
 * SUNDER_ERR_MISMATCH for another size or scale or a higher rank, and SUNDER_ERR_UNSUPPORTED for
 * a later format. */
SUNDER_API SunderStatus sunder_load_model(Sunder *sunder, const uint8_t *bytes, size_t size);

/* The name of the stage with this index, or NULL past the last. */
SUNDER_API const char *sunder_stage_name(int index);

/* The name of a step of the work and the CPU seconds spent in it so far, on all threads, or NULL
 * past the last. Steps may change between releases. */
SUNDER_API const char *sunder_step_time(const Sunder *sunder, int index, double *seconds);

#ifdef __cplusplus
}
#endif

#endif
