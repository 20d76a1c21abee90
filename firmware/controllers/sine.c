/* Every joint follows a sinusoid of its own. Mirrors `Sine`. */
#include "gait.h"

#define W gs_gait.weights

static float drive; /* scales the whole motion, and plays it in reverse if negative */
static uint32_t cycle;

void gs_controller_reset(void)
{
    drive = 0;
    cycle = 0;
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    drive = gs_ramp(drive, gs_clamp(command->drive[0], -1, 1));
    if (fabsf(drive) > 1e-5f) /* not a ramp's rounding, at zero */
        cycle = drive > 0 ? cycle + W.advance : cycle - W.advance;
    const float angle = GS_RADIANS(cycle), sine = sinf(angle), cosine = cosf(angle);
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        GS_ROM gs_wave *wave = &W.waves[j];
        const float swing = wave->offset + wave->of_sin * sine + wave->of_cos * cosine;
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
