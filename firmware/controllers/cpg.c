/* Coupled Hopf oscillators that place the feet. Mirrors `Cpg.step`, and takes its constants. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights
#define PI 3.14159265f

static struct {
    float u[GS_LEGS], v[GS_LEGS];
    float strides[3]; /* forward, sideways and turning, m */
    float gate;       /* 0 standing, 1 stepping */
    float heading, heading_error, trim;
    bool has_heading;
} cpg;

/* The offset that all feet share, and the slope of the plane that they lie in. */
typedef struct {
    float x, y, roll, pitch;
    bool tilted;
} posture;

void gs_controller_reset(void)
{
    memset(&cpg, 0, sizeof cpg);
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        cpg.u[i] = W.legs[i].cos;
        cpg.v[i] = W.legs[i].sin;
    }
}

static float hold_heading(const float *q, float yaw_rate, bool moving)
{
    const bool had_heading = cpg.has_heading;
    const float last = cpg.heading;
    cpg.has_heading = q != NULL;
    if (!q)
        return 0;
    cpg.heading = atan2f(q[0] * q[1] + q[2] * q[3], 0.5f - q[1] * q[1] - q[2] * q[2]);
    if (!had_heading)
        return 0;
    if (!moving)
        return cpg.heading_error = cpg.trim = 0;
    float turned = cpg.heading - last;
    if (fabsf(turned) > PI)
        turned -= copysignf(2 * PI, turned);
    if (fabsf(turned) >= GS_HEADING_JUMP)
        turned = 0;
    cpg.heading_error = gs_clamp(cpg.heading_error + yaw_rate * GS_DT - turned, -GS_HEADING_SLACK,
                                 GS_HEADING_SLACK);
    const float correction = W.heading_gain * cpg.heading_error;
    cpg.trim =
        gs_clamp(cpg.trim + correction * (GS_DT / GS_HEADING_MEMORY), -GS_MAX_TRIM, GS_MAX_TRIM);
    return correction + cpg.trim;
}

/* How hard the load on joints `first` to `end` pulls their leg toward mid-stance. */
static float load_pull(const float *force, uint8_t first, uint8_t end)
{
    float lifting = 0;
    for (uint8_t j = first; j < end; j++)
        lifting += force[j] * W.terms[j][2];
    const float load = fmaxf(-lifting * W.per_scale[2], 0);
    return gs_clamp(W.load_gain * load * cpg.gate, -GS_ATTRACTION, GS_ATTRACTION);
}

static void oscillate(const float *force)
{
    float mean_u = 0, mean_v = 0;
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        mean_u += cpg.u[i] * W.legs[i].cos + cpg.v[i] * W.legs[i].sin;
        mean_v += cpg.v[i] * W.legs[i].cos - cpg.u[i] * W.legs[i].sin;
    }
    mean_u *= GS_COUPLING * GS_DT / GS_LEGS;
    mean_v *= GS_COUPLING * GS_DT / GS_LEGS;
    for (uint8_t i = 0, first = 0; i < GS_LEGS; i++) {
        GS_ROM gs_leg *leg = &W.legs[i];
        const uint8_t end = (uint8_t)(first + leg->joints);
        float u = cpg.u[i], v = cpg.v[i];
        const float kept = 1 + (GS_ATTRACTION - GS_COUPLING) * GS_DT -
                           GS_ATTRACTION * GS_DT * (u * u + v * v);
        u = kept * u + mean_u * leg->cos - mean_v * leg->sin;
        v = kept * v + mean_u * leg->sin + mean_v * leg->cos;
        if (force) {
            const float pull = load_pull(force, first, end) * GS_DT;
            u += pull * W.mid_stance_cos;
            v += pull * W.mid_stance_sin;
        }
        cpg.u[i] = u * W.tick_cos - v * W.tick_sin;
        cpg.v[i] = u * W.tick_sin + v * W.tick_cos;
        first = end;
    }
}

static posture find_posture(const gs_sensors *sensors)
{
    const float *q = sensors->orientation, *rates = sensors->angular_velocity;
    posture body = {W.stance_shift + W.shift_per_stride * cpg.strides[0], 0, 0, 0, q && rates};
    if (body.tilted) {
        const float roll = 2 * (q[1] * q[2] + q[0] * q[3]), pitch = 2 * (q[1] * q[3] - q[0] * q[2]);
        body.x += W.lean_gain * pitch;
        body.y = -W.lean_gain * roll;
        body.roll = W.roll_gain * roll + W.roll_damping * rates[0];
        body.pitch = W.pitch_gain * pitch + W.pitch_damping * rates[1];
    }
    return body;
}

/* Back at an even speed in stance; an arch forward in swing. In the polynomial's units. */
static void place_foot(uint8_t i, const posture *body, float foot[3])
{
    GS_ROM gs_leg *leg = &W.legs[i];
    float phase = atan2f(cpg.v[i], cpg.u[i]) * (0.5f / PI), along, rise;
    if (phase < 0)
        phase += 1;
    if (phase > W.duty) {
        const float swing = (phase - W.duty) * W.per_swing;
        along = swing * swing * (3 - 2 * swing) - 0.5f;
        rise = W.lift * swing * (1 - swing);
    } else {
        const float stance = phase * W.per_stance;
        along = 0.5f - stance;
        rise = -W.press * stance * (1 - stance);
    }
    foot[0] = along * (cpg.strides[0] + cpg.strides[2] * leg->turn_x) + body->x;
    foot[1] = along * (cpg.strides[1] + cpg.strides[2] * leg->turn_y) + leg->width;
    foot[2] = 4 * rise - W.stance_height;
    if (body->tilted) {
        foot[1] += body->y;
        foot[2] += body->roll * leg->y - body->pitch * leg->x;
    }
    for (uint8_t axis = 0; axis < 3; axis++)
        foot[axis] = gs_clamp(foot[axis] * cpg.gate, W.low[axis], W.high[axis]) * W.per_scale[axis];
}

/* Terms x, y, z, xx, xy, xz, yy, yz, zz, xxx, ... zzz, nested so that each costs one product. */
static float cubic(GS_ROM float *t, float x, float y, float z)
{
    return x * (t[0] + x * (t[3] + x * t[9] + y * t[10] + z * t[11]) +
                y * (t[4] + y * t[12] + z * t[13]) + z * (t[5] + z * t[14])) +
           y * (t[1] + y * (t[6] + y * t[15] + z * t[16]) + z * (t[7] + z * t[17])) +
           z * (t[2] + z * (t[8] + z * t[18]));
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    float drive[3];
    memcpy(drive, command->drive, sizeof drive);
    const bool moving = drive[0] != 0 || drive[1] != 0 || drive[2] != 0;
    drive[2] += hold_heading(sensors->orientation, command->yaw_rate, moving);
    for (uint8_t axis = 0; axis < 3; axis++) {
        const float change = gs_clamp(drive[axis], -1, 1) * W.full[axis] - cpg.strides[axis];
        cpg.strides[axis] += gs_clamp(change, -W.slew[axis], W.slew[axis]);
    }
    cpg.gate = gs_clamp(cpg.gate + (moving ? 2.0f : -1.0f) * (GS_DT / GS_RAMP_SECONDS), 0, 1);
    oscillate(sensors->force);
    const posture body = find_posture(sensors);
    for (uint8_t i = 0, j = 0; i < GS_LEGS; i++) {
        float foot[3];
        place_foot(i, &body, foot);
        for (uint8_t left = (uint8_t)W.legs[i].joints; left; left--, j++)
            targets[j] = W.stance[j] + cubic(W.terms[j], foot[0], foot[1], foot[2]);
    }
}
