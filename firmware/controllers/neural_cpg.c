/* Price's circuit, whose foot signals lift the feet and whose swing neurons move them.
 * Mirrors `Circuit` and `NeuralCpg`.
 */
#include "gait.h"

#define W gs_gait.weights
#define T gs_gait.weights.tick

static gs_neurons neurons;
static float feet[GS_LEGS]; /* each one's signal, as of the last tick */

static float foot_signal(uint8_t i)
{
    if (i < GS_ROWS)
        return i ? neurons.down[i - 1][GS_CHAIN - 1] : neurons.y0;
    const uint8_t row = (uint8_t)(i - GS_ROWS);
    if (GS_SMALL_CIRCUIT)
        return neurons.y0 * W.taps[row][0] + neurons.y1 * W.taps[row][1];
    return neurons.across[row][GS_CHAIN - 1];
}

void gs_controller_reset(void)
{
    gs_stepper_reset();
    neurons = W.start;
    for (uint8_t i = 0; i < GS_LEGS; i++)
        feet[i] = foot_signal(i);
}

/* The exact solution: a steady turn, while the inverse square of the radius closes on 1 / mu. */
static void oscillate(void)
{
    const float y0 = neurons.y0, y1 = neurons.y1, square = y0 * y0 + y1 * y1;
    const float growth = sqrtf(T.mu / (square + (T.mu - square) * T.unsettled));
    neurons.y0 = growth * (y0 * T.cos - y1 * T.sin);
    neurons.y1 = growth * (y0 * T.sin + y1 * T.cos);
}

/* Advances a chain that the left foot of `row` feeds. */
static void relay(float chain[GS_CHAIN], GS_ROM gs_delay *delay, uint8_t row)
{
    float before = feet[row], now = foot_signal(row);
    for (uint8_t n = 0; n < GS_CHAIN; n++) {
        const float own = chain[n];
        chain[n] = now = delay->kept * own + delay->before * before + delay->now * now;
        before = own;
    }
}

/* How much of the tick a foot was up for, as its swing neuron weighs the time. */
static float share_up(float before, float now)
{
    const bool is_up = now > T.threshold;
    if ((before > T.threshold) == is_up)
        return is_up ? 1.0f : 0.0f;
    const float gap = before - T.threshold, slope = now - before + T.bow;
    const float root = sqrtf(fmaxf(slope * slope + 4 * T.bow * gap, 0));
    const float u = 2 * fabsf(gap) / fmaxf(root + (is_up ? slope : -slope), 1e-12f);
    const float after = (1 - u) * (1 + T.recency * u);
    return is_up ? after : 1 - after;
}

static void advance(void)
{
    oscillate();
    for (uint8_t row = 0; row < GS_ROWS; row++) {
        if (row + 1 < GS_ROWS)
            relay(neurons.down[row], &T.down, row);
        if (!GS_SMALL_CIRCUIT)
            relay(neurons.across[row], &T.across, row);
    }
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        const float now = foot_signal(i), input = GS_SWING_INPUT * share_up(feet[i], now);
        neurons.swing[i] += T.charge * (input - neurons.swing[i]);
        feet[i] = now;
    }
}

void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets)
{
    gs_stepper_follow(sensors, command->drive, command->yaw_rate);
    advance();
    for (uint8_t i = 0; i < GS_LEGS; i++) {
        const uint8_t leg = (uint8_t)W.order[i];
        const float above = feet[i] - T.threshold;
        float foot[3];
        gs_stepper_stride(leg, (neurons.swing[i] - W.offset) * W.per_travel, foot);
        foot[0] += W.stance_shift;
        foot[2] = above * (above > 0 ? W.lift_scale : W.press_scale) - W.stance_height;
        gs_stepper_place(leg, foot, targets);
    }
}
