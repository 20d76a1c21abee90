/* The weights of `sine`. */
#ifndef GS_SINE_H
#define GS_SINE_H

#include "following.h"

typedef struct {
    float stance, offset;
#ifdef GS_TEMPOS /* config.h defines it if each joint has a frequency of its own */
    float amplitude, phase;
    uint32_t advance; /* of its cycle in a tick */
#else
    float of_sin, of_cos; /* its amplitude, split by its phase between the cycle's two waves */
#endif
#ifdef GS_READS_POSITIONS
    float lead; /* how far a target may be from its joint */
#endif
} gs_wave;

typedef struct {
#ifndef GS_TEMPOS
    uint32_t advance; /* of the cycle in a tick */
#endif
    gs_wave waves[GS_JOINTS];
} gs_weights;

#endif
