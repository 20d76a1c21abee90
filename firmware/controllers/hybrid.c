/* A CPG whose foot paths perceptrons correct from the sensors. Mirrors `Hybrid`. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights

static float corrections[GS_LEGS][3];

void gs_controller_reset(void)
{
    gs_stepper_reset();
    gs_hopf_reset();
    gs_network_forget();
    memset(corrections, 0, sizeof corrections);
}

/* A reading that is missing counts as zero. */
static void sense(uint8_t i, const gs_sensors *sensors, gs_signal *inputs)
{
    GS_ROM gs_hybrid_leg *leg = &W.legs[i];
    memset(inputs, 0, GS_INPUTS * sizeof *inputs);
    inputs[0] = GS_SIGNAL_ONE;
    inputs[1] = gs_signal_of(gs_hopf.u[i]);
    inputs[2] = gs_signal_of(gs_hopf.v[i]);
    inputs[3] = gs_signal_of(leg->x);
#ifdef GS_AT_TILT
    float roll, pitch;
    if (gs_tilt(sensors, &roll, &pitch)) {
        const float *rates = sensors->angular_velocity;
        roll *= 1 / GS_TILT_UNIT;
        pitch *= 1 / GS_TILT_UNIT;
        const float climb = (rates[0] * leg->y - rates[1] * leg->x) * (1 / GS_RATE_UNIT);
        inputs[GS_AT_TILT] = gs_signal_of(roll * leg->y - pitch * leg->x);
        inputs[GS_AT_TILT + 1] = gs_signal_of(climb);
        inputs[GS_AT_TILT + 2] = gs_signal_of(pitch);
        inputs[GS_AT_TILT + 3] = gs_signal_of(roll * leg->side);
    }
#endif
#ifdef GS_AT_LOAD
    if (sensors->force)
        inputs[GS_AT_LOAD] = gs_signal_of(gs_stepper_load(i, sensors->force) * W.per_leg_weight);
#endif
    (void)sensors;
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    gs_stepper_follow(sensors, command->drive, command->yaw_rate);
    gs_hopf_advance(sensors);
    const float along = W.scale[0] * gs_stepper.strides[0];
    for (uint8_t leg = 0; leg < GS_LEGS; leg++) {
        sense(leg, sensors, gs_network_present(leg));
        const float *outputs = gs_network_run(leg);
        const float scale[3] = {along, W.scale[1] * W.legs[leg].side, W.scale[2]};
        float foot[3], *correction = corrections[leg];
        gs_hopf_foot(leg, foot);
        for (uint8_t axis = 0; axis < 3; axis++) {
            correction[axis] += W.blend * (outputs[axis] - correction[axis]);
            foot[axis] += correction[axis] * scale[axis];
        }
        gs_stepper_place(leg, foot, targets);
    }
    gs_network_end_tick();
}
