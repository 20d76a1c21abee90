/* See stepper.h. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights.stepper

gs_stepper_state gs_stepper;

void gs_stepper_reset(void) { memset(&gs_stepper, 0, sizeof gs_stepper); }

/* Turning drive that makes the heading follow the commanded yaw rate. */
static float hold_heading(const float *orientation, float yaw_rate, bool moving)
{
    if (!gs_heading_update(&gs_stepper.heading, orientation, yaw_rate, moving, GS_HEADING_SLACK))
        return 0;
    const float correction = W.heading_gain * gs_stepper.heading.error;
    const float trim = gs_stepper.trim + correction * (GS_DT / GS_HEADING_MEMORY);
    gs_stepper.trim = moving ? gs_clamp(trim, -GS_MAX_TRIM, GS_MAX_TRIM) : 0;
    return correction + gs_stepper.trim;
}

void gs_stepper_follow(const gs_sensors *sensors, const float wanted[3], float yaw_rate)
{
    float drive[3];
    memcpy(drive, wanted, sizeof drive);
    const bool moving = drive[0] != 0 || drive[1] != 0 || drive[2] != 0;
    drive[2] += hold_heading(sensors->orientation, yaw_rate, moving);
    for (uint8_t axis = 0; axis < 3; axis++) {
        const float change = gs_clamp(drive[axis], -1, 1) * W.full[axis] - gs_stepper.strides[axis];
        gs_stepper.strides[axis] += gs_clamp(change, -W.slew[axis], W.slew[axis]);
    }
    const float rise = (moving ? 2.0f : -1.0f) * (GS_DT / GS_RAMP_SECONDS);
    gs_stepper.gate = gs_clamp(gs_stepper.gate + rise, 0, 1);
}

void gs_stepper_stride(uint8_t leg, float along, float foot[3])
{
    const float *strides = gs_stepper.strides;
    foot[0] = along * (strides[0] + strides[2] * W.legs[leg].turn_x);
    foot[1] = along * (strides[1] + strides[2] * W.legs[leg].turn_y);
}

#ifdef GS_TERM_UNIT
typedef int16_t coordinate;
#define COORDINATE(scaled) ((coordinate)lrintf(scaled))
#define ANGLE(sum) ((float)(sum) * GS_TERM_UNIT)
#define SLOPE(sum) ((sum) * (GS_TERM_UNIT / 65536))
#define times(x, term) gs_times(x, term) /* the terms' scales allow for its divisor */
#else
typedef float coordinate;
#define COORDINATE(scaled) (scaled)
#define ANGLE(sum) (sum)
#define SLOPE(sum) (sum)
#define times(x, term) ((x) * (term))
#endif

float gs_stepper_load(uint8_t leg, const float *force)
{
    float lifting = 0;
    for (uint8_t j = (uint8_t)W.legs[leg].first; j < W.legs[leg].end; j++)
        lifting += force[j] * (float)W.terms[j][2];
    return fmaxf(-SLOPE(lifting) * W.per_scale[2], 0);
}

/* Terms x, y, z, xx, xy, xz, yy, yz, zz, xxx, ... zzz, nested so that each costs one product. */
static gs_term cubic(GS_ROM gs_term *t, coordinate x, coordinate y, coordinate z)
{
    gs_term by_x = t[0] + times(x, t[3] + times(x, t[9]) + times(y, t[10]) + times(z, t[11]));
    by_x += times(y, t[4] + times(y, t[12]) + times(z, t[13]));
    by_x += times(z, t[5] + times(z, t[14]));
    gs_term by_y = t[1] + times(y, t[6] + times(y, t[15]) + times(z, t[16]));
    by_y += times(z, t[7] + times(z, t[17]));
    return times(x, by_x) + times(y, by_y) + times(z, t[2] + times(z, t[8] + times(z, t[18])));
}

void gs_stepper_place(uint8_t leg, const float foot[3], float *targets)
{
    coordinate at[3];
    for (uint8_t axis = 0; axis < 3; axis++) {
        const float offset = gs_clamp(foot[axis] * gs_stepper.gate, W.low[axis], W.high[axis]);
        at[axis] = COORDINATE(offset * W.per_scale[axis]);
    }
    for (uint8_t j = (uint8_t)W.legs[leg].first, end = (uint8_t)W.legs[leg].end; j < end; j++)
        targets[j] = W.stance[j] + ANGLE(cubic(W.terms[j], at[0], at[1], at[2]));
}
