/* Limits on position, speed and acceleration, and the calibration.
 * Mirrors `Limiter` and `Calibration.goals`. Set points start within their bounds here.
 */
#include "gait.h"

static void advance(gs_limiter *limiter, uint8_t j, float wanted)
{
    GS_ROM gs_joint *joint = &gs_gait.joints[j];
    const float last = limiter->velocity[j];
    const float velocity = gs_clamp(wanted, last - joint->change, last + joint->change);
    limiter->velocity[j] = velocity;
    limiter->position[j] =
        gs_clamp(limiter->position[j] + velocity * GS_DT, joint->lower, joint->upper);
}

/* The speed, in changes a tick, from which braking covers `distance`. */
static float stoppable(float distance)
{
    /* The usual cases spare a chip with no floating-point unit a root and a division. */
    if (distance < 1)
        return distance;
    if (distance < 3)
        return (distance + 1) * 0.5f;
    if (distance < 6)
        return distance * (1.0f / 3) + 1;
    const float ticks = floorf(sqrtf(2 * distance + 0.25f) - 0.5f);
    return distance / (ticks + 1) + ticks * 0.5f;
}

void gs_limiter_step(gs_limiter *limiter, const float *targets, float speed_fraction)
{
    const bool slowed = speed_fraction != 1;
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        GS_ROM gs_joint *joint = &gs_gait.joints[j];
        const float error = gs_clamp(targets[j], joint->lower, joint->upper) - limiter->position[j];
        float speed = slowed ? joint->max_speed * speed_fraction : joint->max_speed;
        if (fabsf(error) < joint->far)
            speed = fminf(joint->change * stoppable(fabsf(error) * joint->per_change), speed);
        advance(limiter, j, copysignf(speed, error));
    }
}

void gs_limiter_brake(gs_limiter *limiter)
{
    for (uint8_t j = 0; j < GS_JOINTS; j++)
        advance(limiter, j, 0);
}

uint16_t gs_pulse(uint8_t j, float angle)
{
    GS_ROM gs_joint *joint = &gs_gait.joints[j];
    const long pulse = lrintf(joint->zero + angle * joint->scale);
    const long lowest = (long)joint->lowest, highest = (long)joint->highest;
    return (uint16_t)(pulse < lowest ? lowest : pulse > highest ? highest : pulse);
}
