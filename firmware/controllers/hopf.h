/* Coupled Hopf oscillators, whose phases place the feet on a path: all that `Cpg` adds to
 * `Stepper`, for `cpg` and `hybrid`. Their `gs_weights` have a member `hopf`.
 */
#ifndef GS_HOPF_H
#define GS_HOPF_H

#include "stepper.h"

typedef struct {
    float cos, sin; /* of its lead in the cycle */
    float x, y;     /* of its standing foot */
    float width;    /* its outward shift while walking */
#ifdef GS_OWN_LEGS
    float shift, rise;
#endif
} gs_hopf_leg;

/* With all that does not change from tick to tick worked out. */
typedef struct {
    float tick_cos, tick_sin; /* of the cycle's advance in a tick */
    float duty, per_stance, per_swing;
    float mid_stance_cos, mid_stance_sin;
    float lift, press, stance_height, stance_shift, shift_per_stride;
    float roll_gain, pitch_gain, roll_damping, pitch_damping, lean_gain, load_gain;
    gs_hopf_leg legs[GS_LEGS];
} gs_hopf_weights;

typedef struct {
    float u[GS_LEGS], v[GS_LEGS];
    /* The offset that all feet share, and the slope of the plane that they lie in. */
    float x, y, roll, pitch;
    bool tilted;
} gs_hopf_state;

extern gs_hopf_state gs_hopf;

void gs_hopf_reset(void);
/* Once a tick, after gs_stepper_follow. */
void gs_hopf_advance(const gs_sensors *sensors);
/* A foot's offset from the stance, m. */
void gs_hopf_foot(uint8_t leg, float foot[3]);

#endif
