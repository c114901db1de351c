/* Generated footage with exact masks and the true background. */
#ifndef SUNDER_TESTS_FOOTAGE_H
#define SUNDER_TESTS_FOOTAGE_H

#include <stdbool.h>

#include "sunder/sunder.h"

typedef enum Sensor { SENSOR_COLOUR, SENSOR_GREY, SENSOR_INFRARED, SENSOR_THERMAL } Sensor;

/* What one frame shows. Places and sizes are in heights of the picture; zeros give a plain view. */
typedef struct Shot {
    double time;
    int view; /* another number is another place */
    Sensor sensor;
    float pan_x, pan_y, zoom; /* zoom 0.1 shows things a tenth larger */
    float turn;               /* radians to the right, through a wide lens */

    float dim;   /* share of all light that is lost */
    float cloud; /* share lost in a soft patch around cloud_x */
    float cloud_x;
    float sky;   /* levels of a cloud that drifts through a bright sky at the top */
    float lamp;  /* share gained on the left, up to a sharp border */
    float glare; /* levels added */

    float haze;         /* share of all contrast that is lost to a bright grey */
    float noise;        /* extra standard deviation, in levels */
    float blocks;       /* levels by which blocks of 8x8 are off, as after coarse compression */
    float waves, sway;  /* levels of ripple in the lower part; reach of the leaves at the top */
    float rain, glitch; /* shares of the picture: bright streaks, and garbage from the bottom up */
    float snow;         /* radius of the flakes */
    float bars;         /* width of the black at either side */
    bool covered;

    bool figure;
    float figure_x, figure_growth; /* 1 makes it twice as large */
    float shadow, reflection; /* share of the light lost beside the figure; of it mirrored below */
    float hard_shadow;        /* the same for a thin one from its feet, which hides all texture */
} Shot;

typedef struct Footage {
    int width, height;
    SunderPicture picture;
    uint8_t *truth; /* 0 or 255 */
    uint8_t *clean; /* luma without figure, shadow or noise */
    struct World *world;
} Footage;

Footage footage_open(int width, int height);
void footage_close(Footage *footage);

/* The same shot always gives the same frame. */
void footage_draw(Footage *footage, const Shot *shot);

#endif
