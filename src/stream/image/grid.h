/* What the stages of the separator share: the model, the current frame, and the planes that they
 * hand to one another. All of it lies on the model's grid of cells. */
#ifndef SUNDER_STREAM_SCENE_H
#define SUNDER_STREAM_SCENE_H

#include "base/pool.h"
#include "stream/image/plane.h"

/* The stages that can be switched off, to see what each adds. */
typedef enum Stage {
    STAGE_LOOK_AHEAD,
    STAGE_ALIGN,
    STAGE_OUTLIERS,
    STAGE_DIRECTIONS,
    STAGE_WINDOW,
    STAGE_WARM_START,
    STAGE_LOCAL_LIGHT,
    STAGE_JITTER,
    STAGE_UNREST,
    STAGE_TEXTURE,
    STAGE_CONTRAST,
    STAGE_SHADOWS,
    STAGE_NEIGHBOURS,
    STAGE_HOLES,
    STAGE_STIRRED,
    STAGE_LIT_BLOBS,
    STAGE_GHOSTS,
    STAGE_LAMPS,
    STAGES
} Stage;

typedef struct Scene {
    Dsp dsp;
    Pool *pool;
    unsigned without;  /* a bit for each Stage */
    int width, height; /* in cells */
    int reach;         /* cells that the filters count as one step: 1, or 2 in large pictures */

    /* The model. */
    int rank;
    float *fields; /* see Field */
    ptrdiff_t pitch;
    int16_t *detail; /* the luma within the cells; see DETAIL_BITS */

    /* The frame and its fit. */
    const Frame *frame;
    Light light;
    float noise; /* standard deviation of this frame's luma, in levels */
    float relit; /* seconds since the light of much of the picture last changed */
    float shake; /* how unsure the alignment is, 0..1 */
    Plane background[CHANNELS];

    Plane unrest;     /* the noise of the neighbourhood; see NOISE_STEPS */
    Plane difference; /* sum over the channels of |frame - background| */
    Plane evidence;   /* above NEUTRAL for foreground */
    Plane margin;     /* the luma tolerance */

    int *calm_rows; /* for each row, how many away the nearest evidence for foreground is */

    /* Flags, 0 or 255. */
    Plane mask;
    Plane hidden;    /* the mask widened, and what is out of view: not to be learned */
    Plane shade;     /* passing shadows: neither foreground nor to be learned */
    Plane absorb;    /* to be learned at once */
    Plane settled;   /* where foreground would no longer be on the move */
    bool absorbing;  /* some cell of `absorb` is set */
    bool rehearsing; /* the frames come from the look-ahead, far apart */

    Plane scratch[3];
} Scene;

static inline bool stage_on(const Scene *scene, Stage stage)
{
    return !(scene->without >> stage & 1);
}

/* Whether no evidence for foreground lies within this many steps of the scene's reach of a row. */
static inline bool is_calm(const Scene *scene, int y, int steps)
{
    return scene->calm_rows[y] > steps * scene->reach;
}

static inline int field_count(int rank)
{
    return FIELD_DIRECTIONS + CHANNELS * rank;
}

static inline float *field_row(const Scene *scene, int field, int y)
{
    return scene->fields + ((ptrdiff_t)y * field_count(scene->rank) + field) * scene->pitch;
}

static inline float *direction_row(const Scene *scene, int k, int channel, int y)
{
    return field_row(scene, FIELD_DIRECTIONS + k * CHANNELS + channel, y);
}

/* `y` counts pixels. */
static inline int16_t *detail_row(const Scene *scene, int y)
{
    return scene->detail + 2 * scene->pitch * y;
}

/* Allocates the model and the planes for the size and rank already set. */
void sdr_scene_init(Scene *scene, Arena *arena);

CellRow sdr_cell_row(const Scene *scene, int y);

/* How many threads the picture can keep busy. */
int sdr_band_count(const Scene *scene);

/* Calls `job` for every row of cells, on the pool's threads if the picture is large. */
typedef void RowJob(const Scene *scene, const void *arg, int y);
void sdr_each_row(const Scene *scene, RowJob *job, const void *arg);

/* Filters a plane, or one row of it, over `steps` (1 or 2) times the scene's reach; `out` is not
 * `in`. */
void sdr_filter(const Scene *scene, Filter *filter, const Plane *out, const Plane *in, int steps);
void sdr_filter_row(const Scene *scene, Filter *filter, uint8_t *out, const Plane *in, int steps,
                    int y);

#endif
