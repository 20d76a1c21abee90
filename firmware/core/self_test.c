/* What is checked at boot, before any servo gets a pulse. */
#include <stddef.h>

#include "gait.h"

/* CRC-32, as zlib's. `volatile` makes it read the memory, whatever the compiler knows. */
uint32_t gs_checksum(void)
{
    volatile GS_ROM uint8_t *bytes = (volatile GS_ROM uint8_t *)&gs_gait;
    uint32_t crc = 0xFFFFFFFFul;
    for (size_t i = 0; i < sizeof gs_gait; i++) {
        crc ^= bytes[i];
        for (uint8_t bit = 0; bit < 8; bit++)
            crc = crc & 1 ? (crc >> 1) ^ 0xEDB88320ul : crc >> 1;
    }
    return ~crc;
}

#ifdef GS_KNOWN_MARGINS
bool (*gs_referee)(bool above, float margin, float rounding);
static size_t asked;
static bool agreed;

/* Each margin must be Python's, within rounding, and each verdict must follow from its margin.
 * Python's verdict then stands, so that a close call cannot send a sound board another way.
 */
static bool compare_with_python(bool above, float margin, float rounding)
{
    const float known = gs_gait.known_margins[asked++ % GS_KNOWN_MARGINS];
    agreed = agreed && fabsf(margin - known) <= rounding && above == (margin > 0);
    return known > 0;
}
#endif

static bool gives_known_pulses(gs_limiter *limiter, float *targets)
{
    const gs_sensors none = {.orientation = NULL};
    float velocity[3];
    gs_command command;
    for (uint8_t axis = 0; axis < 3; axis++)
        velocity[axis] = gs_gait.known_velocity[axis];
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        limiter->position[j] = gs_gait.joints[j].stance;
        limiter->velocity[j] = 0;
    }
    gs_steer(velocity, &command);
    gs_controller_reset();
    for (uint8_t tick = 0; tick < GS_KNOWN_TICKS; tick++) {
        gs_controller_step(&none, &command, targets);
        gs_limiter_step(limiter, targets, 1);
    }
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        const int known = (int)gs_gait.joints[j].known_pulse;
        const int miss = (int)gs_pulse(j, limiter->position[j]) - known;
        if (miss < -1 || miss > 1)
            return false;
    }
    return true;
}

bool gs_gives_known_answer(gs_limiter *limiter, float *targets)
{
#ifdef GS_KNOWN_MARGINS
    asked = 0;
    agreed = true;
    gs_referee = compare_with_python;
    const bool pulses_agree = gives_known_pulses(limiter, targets);
    gs_referee = NULL;
    return pulses_agree && agreed && asked == GS_KNOWN_MARGINS;
#else
    return gives_known_pulses(limiter, targets);
#endif
}
