/* Coupled Hopf oscillators that place the feet. Mirrors `Cpg.step`. */
#include "gait.h"

void gs_controller_reset(void)
{
    gs_stepper_reset();
    gs_hopf_reset();
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    gs_stepper_follow(sensors, command->drive, command->yaw_rate);
    gs_hopf_advance(sensors);
    for (uint8_t leg = 0; leg < GS_LEGS; leg++) {
        float foot[3];
        gs_hopf_foot(leg, foot);
        gs_stepper_place(leg, foot, targets);
    }
}
