/* What controllers that place feet share: from a command to strides, and from feet to joints.
 * Mirrors `Stepper`. Their `gs_weights` have a member `stepper`.
 */
#ifndef GS_STEPPER_H
#define GS_STEPPER_H

#include "following.h"

/* A gait that is short of time has the legs' polynomials in integers, which take a third as
 * long. GS_TERM_UNIT is then the radians in a unit of their sum.
 */
#ifdef GS_TERM_UNIT
#include "products.h"
typedef int32_t gs_term;
#else
typedef float gs_term;
#endif

typedef struct {
    uint32_t first, end;  /* its joints */
    float turn_x, turn_y; /* the foot's travel for a unit of turning stride */
} gs_leg;

typedef struct {
    float full[3], slew[3]; /* forward, sideways and turning strides, and their change a tick */
    float heading_gain;
    float low[3], high[3], per_scale[3]; /* the box that a foot stays in */
    gs_leg legs[GS_LEGS];
    float stance[GS_JOINTS];
    gs_term terms[GS_JOINTS][19];
} gs_stepper_weights;

typedef struct {
    float strides[3]; /* forward, sideways and turning, m */
    float gate;       /* 0 standing, 1 stepping */
    gs_heading heading;
    float trim;
} gs_stepper_state;

extern gs_stepper_state gs_stepper;

void gs_stepper_reset(void);
/* Once a tick, before any foot is placed. */
void gs_stepper_follow(const gs_sensors *sensors, const float drive[3], float yaw_rate);
/* Sets x and y for a foot that is `along` strides past the middle of its own stride. */
void gs_stepper_stride(uint8_t leg, float along, float foot[3]);
/* On a leg, N. By virtual work, a joint adds its torque times its angle per metre. */
float gs_stepper_load(uint8_t leg, const float *force);
/* Sets that leg's targets. `foot` is its offset from the stance, m. */
void gs_stepper_place(uint8_t leg, const float foot[3], float *targets);

#endif
