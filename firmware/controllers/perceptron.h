/* The weights of `perceptron`. config.h says where each sense starts among the inputs: GS_AT_... */
#ifndef GS_PERCEPTRON_H
#define GS_PERCEPTRON_H

#include "following.h"
#include "network.h"

typedef struct {
    float stance;
    float lower, upper; /* from the stance */
    float max_speed;
    float change; /* of speed in a tick, at an output of 1 */
    float half_per_braking;
    float per_half_range, per_max_speed, per_stall;
} gs_actuator;

typedef struct {
    uint32_t advance; /* of the clock's cycle in a tick */
    gs_actuator actuators[GS_JOINTS];
    gs_bank bank;
} gs_weights;

#endif
