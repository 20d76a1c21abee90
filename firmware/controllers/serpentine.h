/* The weights of `serpentine`. config.h counts the legs and the tail's joints, which may be none. */
#ifndef GS_SERPENTINE_H
#define GS_SERPENTINE_H

#include "following.h"

typedef struct {
    float stance;
    float of_sin, of_cos, of_turn; /* its part in the spine's wave, and in the bend of a turn */
    float ahead, up;               /* its part in its leg's cone */
} gs_swing;

typedef struct {
    uint32_t first, end; /* its joints */
    uint32_t lead;       /* over the spine's cycle: kept if in step, else at first */
    uint32_t bend_joint;
    float slowing;    /* for a radian at that joint */
    float shortening; /* of its stride, at full turning drive */
} gs_leg;

typedef struct {
    uint32_t joint;
    float of_joints[GS_JOINTS], of_rates[3]; /* its move for a radian, and for a tick at 1 rad/s */
} gs_counterweight;

typedef struct {
    uint32_t advance; /* of the spine's cycle in a tick */
    float heading_gain;
    gs_swing swings[GS_JOINTS];
#if GS_LEGS
    float leg_advance; /* cycles in a tick */
    float coupling;    /* the same, toward the spine's wave; 0 if out of step */
    gs_leg legs[GS_LEGS];
#endif
#if GS_TAIL
    gs_counterweight tail[GS_TAIL];
#endif
} gs_weights;

#endif
