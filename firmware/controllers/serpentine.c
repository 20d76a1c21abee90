/* A wave along the spine, circling legs and a counterbalancing tail. Mirrors `Serpentine`, less its
 * look-ahead and dynamic movement.
 */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights

static struct {
    float drive, turn;
    uint32_t cycle;
    gs_heading heading;
#if GS_LEGS
    uint32_t leg_cycles[GS_LEGS]; /* less their leads */
#endif
#if GS_TAIL
    float tail[GS_TAIL];
    float last[GS_JOINTS]; /* the angles that the tail last went by */
    bool has_last;
#endif
} own;

void gs_controller_reset(void) { memset(&own, 0, sizeof own); }

#if GS_LEGS
/* A signed move of under 8 cycles, as following.h counts it. */
static uint32_t counted(float cycles) { return (uint32_t)lrintf(cycles * 268435456.0f) << 4; }

static void circle_legs(float way, float turning, float *swing)
{
    const float advance = way * W.leg_advance;
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        GS_ROM gs_leg *leg = &W.legs[i];
        const float haste = gs_clamp(1 - leg->slowing * swing[leg->bend_joint], 0, 2);
        uint32_t cycle = own.leg_cycles[i] + counted(advance * haste);
        if (W.coupling != 0)
            cycle += counted(W.coupling * sinf(GS_RADIANS(own.cycle - cycle)));
        own.leg_cycles[i] = cycle;
        const float angle = GS_RADIANS(cycle + leg->lead);
        const float ahead = (1 - leg->shortening * turning) * cosf(angle), down = sinf(angle);
        for (uint8_t j = (uint8_t)leg->first, end = (uint8_t)leg->end; j < end; j++)
            swing[j] = W.swings[j].ahead * ahead - W.swings[j].up * down;
    }
}
#endif

#if GS_TAIL
/* Each tail joint turns against the angular momentum of the rest. */
static void counterbalance(const gs_sensors *sensors, const float *last_targets)
{
    const float *rates = own.has_last ? sensors->angular_velocity : NULL;
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        float angle = own.has_last ? last_targets[j] : W.swings[j].stance;
#ifdef GS_READS_POSITIONS
        if (sensors->position)
            angle = sensors->position[j];
#endif
        for (uint8_t i = 0; rates && i < GS_TAIL; i++)
            own.tail[i] += W.tail[i].of_joints[j] * (angle - own.last[j]);
        own.last[j] = angle;
    }
    own.has_last = true;
    for (uint8_t i = 0; i < GS_TAIL; i++) {
        for (uint8_t axis = 0; rates && axis < 3; axis++)
            own.tail[i] += W.tail[i].of_rates[axis] * rates[axis];
        const float kept = own.tail[i] * (1 - GS_TAIL_RETURN * GS_DT);
        own.tail[i] = gs_clamp(kept, -GS_TAIL_REACH, GS_TAIL_REACH);
    }
}
#endif

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    float turn = command->drive[2];
    const float forward = command->drive[0], wanted = fminf(fabsf(forward) + fabsf(turn), 1);
    if (gs_heading_update(&own.heading, sensors->orientation, command->yaw_rate, wanted > 0,
                          GS_HEADING_SLACK))
        turn += W.heading_gain * own.heading.error;
    own.drive = gs_ramp(own.drive, forward < 0 ? -wanted : wanted);
    own.turn = gs_ramp(own.turn, gs_clamp(turn, -1, 1));
    const float gate = fabsf(own.drive);
    float way = 0;
    if (gate > 1e-5f) { /* not a ramp's rounding, at zero */
        way = copysignf(1, own.drive);
        own.cycle = own.drive > 0 ? own.cycle + W.advance : own.cycle - W.advance;
    }
#if GS_TAIL
    counterbalance(sensors, targets);
#endif

    float *swing = targets; /* from the stance, until the end */
    const float angle = GS_RADIANS(own.cycle), sine = sinf(angle), cosine = cosf(angle);
    const float turning = way * own.turn;
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        GS_ROM gs_swing *part = &W.swings[j];
        swing[j] = part->of_sin * sine + part->of_cos * cosine + part->of_turn * turning;
    }
#if GS_LEGS
    circle_legs(way, turning, swing);
#endif
#if GS_TAIL
    for (uint8_t i = 0; i < GS_TAIL; i++)
        swing[W.tail[i].joint] = own.tail[i];
#endif
    for (uint8_t j = 0; j < GS_JOINTS; j++)
        targets[j] = W.swings[j].stance + gate * swing[j];
}
