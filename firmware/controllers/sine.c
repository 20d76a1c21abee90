/* Every joint follows a sinusoid of its own. Mirrors `Sine`. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights

static float drive; /* scales the whole motion, and plays it in reverse if negative */
#ifdef GS_TEMPOS
static uint32_t cycles[GS_JOINTS];
#else
static uint32_t cycle;
#endif

void gs_controller_reset(void)
{
    drive = 0;
#ifdef GS_TEMPOS
    memset(cycles, 0, sizeof cycles);
#else
    cycle = 0;
#endif
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    const float wanted = gs_clamp(command->drive[0], -1, 1);
#ifdef GS_TEMPOS
    if (fabsf(drive) <= 1e-5f) { /* such waves begin in the stance, so they need no ramp */
        gs_controller_reset();
        drive = wanted;
    }
#endif
    drive = gs_ramp(drive, wanted);
    const bool moving = fabsf(drive) > 1e-5f; /* not a ramp's rounding, at zero */
#ifndef GS_TEMPOS
    if (moving)
        cycle = drive > 0 ? cycle + W.advance : cycle - W.advance;
    const float angle = GS_RADIANS(cycle), sine = sinf(angle), cosine = cosf(angle);
#endif
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        GS_ROM gs_wave *wave = &W.waves[j];
#ifdef GS_TEMPOS
        if (moving)
            cycles[j] = drive > 0 ? cycles[j] + wave->advance : cycles[j] - wave->advance;
        const float angle = GS_RADIANS(cycles[j]) + wave->phase;
        const float swing = wave->offset + wave->amplitude * sinf(angle);
#else
        const float swing = wave->offset + wave->of_sin * sine + wave->of_cos * cosine;
#endif
        targets[j] = wave->stance + fabsf(drive) * swing;
#ifdef GS_READS_POSITIONS
        if (sensors->position) { /* it stands at full strength */
            const float position = sensors->position[j];
            const float held = gs_clamp(targets[j], position - wave->lead, position + wave->lead);
            targets[j] += fabsf(drive) * (held - targets[j]);
        }
#endif
    }
    (void)sensors;
}
