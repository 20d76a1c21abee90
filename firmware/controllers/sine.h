/* The weights of `sine`. */
#ifndef GS_SINE_H
#define GS_SINE_H

#include "following.h"

typedef struct {
    float stance, offset;
    float of_sin, of_cos; /* its amplitude, split by its phase between the cycle's two waves */
#ifdef GS_READS_POSITIONS
    float lead; /* how far a target may be from its joint */
#endif
} gs_wave;

typedef struct {
    uint32_t advance; /* of the cycle in a tick */
    gs_wave waves[GS_JOINTS];
} gs_weights;

#endif
