/* A bank of perceptrons whose outputs accelerate the set points. Mirrors `Perceptron`. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights

static struct {
    float offset[GS_JOINTS], speed[GS_JOINTS]; /* of the set points */
    uint32_t cycle;
} motion;
static float level; /* 0 standing, 1 at full drive */
static gs_heading heading;

/* From standing, every start is the same. */
static void stand(void)
{
    memset(&motion, 0, sizeof motion);
    gs_network_forget();
}

void gs_controller_reset(void)
{
    stand();
    level = 0;
    memset(&heading, 0, sizeof heading);
}

static void hold_heading(const float *orientation, float yaw_rate, bool moving)
{
    if (!gs_heading_update(&heading, orientation, yaw_rate, moving, INFINITY))
        heading.error = 0;
    if (fabsf(heading.error) > GS_PI)
        heading.error -= copysignf(2 * GS_PI, heading.error);
    if (yaw_rate != 0)
        heading.error = gs_clamp(heading.error, -GS_HEADING_SLACK, GS_HEADING_SLACK);
}

/* Where to go, in the trunk's frame and alone or times the clock. */
static void sense_command(const float drive[3], float size, gs_signal *inputs)
{
    const float per_size = 1 / fmaxf(size, 1e-9f), x = drive[0] * per_size, y = drive[1] * per_size;
    float wanted[4] = {1, x, y, gs_clamp(drive[2] * per_size + heading.error, -1, 1)};
    if (heading.error != 0) {
        const float cosine = cosf(heading.error), sine = sinf(heading.error);
        wanted[1] = x * cosine - y * sine;
        wanted[2] = x * sine + y * cosine;
    }
#ifdef GS_AT_DIRECTION
    inputs[GS_AT_DIRECTION] = gs_signal_of(wanted[1]);
    inputs[GS_AT_DIRECTION + 1] = gs_signal_of(wanted[2]);
#endif
#ifdef GS_AT_TURN
    inputs[GS_AT_TURN] = gs_signal_of(wanted[3]);
#endif
#ifdef GS_AT_CLOCK
    const float angle = GS_RADIANS(motion.cycle), clock[2] = {cosf(angle), sinf(angle)};
    for (uint8_t i = 0; i < 8; i++)
        inputs[GS_AT_CLOCK + i] = gs_signal_of(wanted[i / 2] * clock[i % 2]);
#endif
    (void)wanted, (void)inputs;
}

static void sense_body(const gs_sensors *sensors, gs_signal *inputs)
{
    for (uint8_t j = 0; j < GS_JOINTS; j++) {
        GS_ROM gs_actuator *own = &W.actuators[j];
#ifdef GS_AT_POSITION
        if (sensors->position)
            inputs[GS_AT_POSITION + j] =
                gs_signal_of((sensors->position[j] - own->stance) * own->per_half_range);
#endif
#ifdef GS_AT_LOAD
        if (sensors->force)
            inputs[GS_AT_LOAD + j] = gs_signal_of(sensors->force[j] * own->per_stall);
#endif
#ifdef GS_AT_SET_POINT
        gs_signal *pair = inputs + GS_AT_SET_POINT + j;
        pair[0] = gs_signal_of(motion.offset[j] * own->per_half_range);
        pair[GS_JOINTS] = gs_signal_of(motion.speed[j] * own->per_max_speed);
#endif
        (void)own;
    }
#ifdef GS_AT_TILT
    float roll, pitch;
    if (gs_tilt(sensors, &roll, &pitch)) {
        gs_signal *tilt = inputs + GS_AT_TILT;
        tilt[0] = gs_signal_of(roll);
        tilt[1] = gs_signal_of(pitch);
        for (uint8_t axis = 0; axis < 3; axis++)
            tilt[2 + axis] = gs_signal_of(sensors->angular_velocity[axis] * GS_GYRO_SECONDS);
    }
#endif
    (void)sensors, (void)inputs;
}

/* Advances one set point, and gives its target. */
static float accelerate(uint8_t j, float output)
{
    GS_ROM gs_actuator *own = &W.actuators[j];
    float speed = gs_clamp(motion.speed[j] + output * own->change, -own->max_speed, own->max_speed);
    const float reached = motion.offset[j] + speed * GS_DT;
    const float offset = gs_clamp(reached, own->lower, own->upper);
    bool stopped = offset != reached; /* by the end of the travel */
    if (gs_referee) {
        const float beyond = fmaxf(own->lower - reached, reached - own->upper);
        stopped = gs_referee(stopped, beyond, GS_TRAVEL_ROUNDING);
    }
    if (stopped)
        speed = 0;
    motion.offset[j] = offset;
    motion.speed[j] = speed;
    /* A target that is the stopping distance ahead makes the limiter follow, and not trail. */
    const float lead = speed * (fabsf(speed) * own->half_per_braking - GS_DT / 2);
    return own->stance + level * gs_clamp(offset + lead, own->lower, own->upper);
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    const float *drive = command->drive;
    const float size = sqrtf(drive[0] * drive[0] + drive[1] * drive[1] + drive[2] * drive[2]);
    level = gs_ramp(level, fminf(size, 1));
    if (GS_HOLDS_HEADING)
        hold_heading(sensors->orientation, command->yaw_rate, size > 0);

    gs_signal *inputs = gs_network_present(0);
    memset(inputs, 0, GS_INPUTS * sizeof *inputs); /* a reading that is missing counts as zero */
    inputs[GS_AT_BIAS] = GS_SIGNAL_ONE;
    sense_command(drive, size, inputs);
    sense_body(sensors, inputs);
    const float *outputs = gs_network_run(0);
    gs_network_end_tick();

    for (uint8_t j = 0; j < GS_JOINTS; j++)
        targets[j] = accelerate(j, outputs[j]);
    motion.cycle += W.advance;
    if (level == 0)
        stand();
}
