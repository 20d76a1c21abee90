/* The weights of `hybrid`. config.h says where each sense starts among the inputs: GS_AT_... */
#ifndef GS_HYBRID_H
#define GS_HYBRID_H

#include "hopf.h"
#include "network.h"

typedef struct {
    float x, y; /* of its standing foot, as shares of the farthest foot's distance */
    float side; /* 1 on the left, -1 on the right */
} gs_hybrid_leg;

typedef struct {
    gs_stepper_weights stepper;
    gs_hopf_weights hopf;
    float blend;    /* the share of the way to its output that a correction goes in a tick */
    float scale[3]; /* of a correction: for a metre of forward stride, then m and m */
    float per_leg_weight;
    gs_hybrid_leg legs[GS_LEGS];
    gs_bank bank;
} gs_weights;

#endif
