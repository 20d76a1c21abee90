/* See hopf.h. */
#include "gait.h"

#define W gs_gait.weights.hopf

gs_hopf_state gs_hopf;

void gs_hopf_reset(void)
{
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        gs_hopf.u[i] = W.legs[i].cos;
        gs_hopf.v[i] = W.legs[i].sin;
    }
}

static void oscillate(const float *force)
{
    float mean_u = 0, mean_v = 0;
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        mean_u += gs_hopf.u[i] * W.legs[i].cos + gs_hopf.v[i] * W.legs[i].sin;
        mean_v += gs_hopf.v[i] * W.legs[i].cos - gs_hopf.u[i] * W.legs[i].sin;
    }
    mean_u *= GS_COUPLING * GS_DT / GS_LEGS;
    mean_v *= GS_COUPLING * GS_DT / GS_LEGS;
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        GS_ROM gs_hopf_leg *leg = &W.legs[i];
        float u = gs_hopf.u[i], v = gs_hopf.v[i];
        const float kept = 1 + (GS_ATTRACTION - GS_COUPLING) * GS_DT -
                           GS_ATTRACTION * GS_DT * (u * u + v * v);
        u = kept * u + mean_u * leg->cos - mean_v * leg->sin;
        v = kept * v + mean_u * leg->sin + mean_v * leg->cos;
        if (force) { /* a load pulls its leg toward mid-stance */
            const float wanted = W.load_gain * gs_stepper_load(i, force) * gs_stepper.gate;
            const float pull = gs_clamp(wanted, -GS_ATTRACTION, GS_ATTRACTION) * GS_DT;
            u += pull * W.mid_stance_cos;
            v += pull * W.mid_stance_sin;
        }
        gs_hopf.u[i] = u * W.tick_cos - v * W.tick_sin;
        gs_hopf.v[i] = u * W.tick_sin + v * W.tick_cos;
    }
}

static void find_posture(const gs_sensors *sensors)
{
    float roll, pitch;
    gs_hopf.x = W.stance_shift + W.shift_per_stride * gs_stepper.strides[0];
    gs_hopf.tilted = gs_tilt(sensors, &roll, &pitch);
    if (gs_hopf.tilted) {
        const float *rates = sensors->angular_velocity;
        gs_hopf.x += W.lean_gain * pitch;
        gs_hopf.y = -W.lean_gain * roll;
        gs_hopf.roll = W.roll_gain * roll + W.roll_damping * rates[0];
        gs_hopf.pitch = W.pitch_gain * pitch + W.pitch_damping * rates[1];
    }
}

void gs_hopf_advance(const gs_sensors *sensors)
{
    oscillate(sensors->force);
    find_posture(sensors);
}

/* Back at an even speed in stance; an arch forward in swing. */
void gs_hopf_foot(uint8_t i, float foot[3])
{
    GS_ROM gs_hopf_leg *leg = &W.legs[i];
    float phase = atan2f(gs_hopf.v[i], gs_hopf.u[i]) * (0.5f / GS_PI), along, rise;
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
    gs_stepper_stride(i, along, foot);
    foot[0] += gs_hopf.x;
    foot[1] += leg->width;
    foot[2] = 4 * rise - W.stance_height;
#ifdef GS_OWN_LEGS
    foot[0] += leg->shift;
    foot[2] += leg->rise;
#endif
    if (gs_hopf.tilted) {
        foot[1] += gs_hopf.y;
        foot[2] += gs_hopf.roll * leg->y - gs_hopf.pitch * leg->x;
    }
}
