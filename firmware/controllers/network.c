/* See network.h. */
#include <string.h>

#include "gait.h"

#define W gs_gait.weights.bank
#define RING ((GS_HISTORY + 1) * GS_FRAME)

/* The present frame takes the place of the one that has grown too old, so none is ever moved. */
static gs_signal rings[GS_COPIES][RING];
static size_t present; /* where that frame starts */

gs_signal gs_signal_of(float value)
{
    return (gs_signal)lrintf(gs_clamp(ldexpf(value, GS_SIGNAL_BITS), -INT16_MAX, INT16_MAX));
}

static size_t after(size_t frame) { return frame + GS_FRAME < RING ? frame + GS_FRAME : 0; }

gs_signal *gs_network_present(uint8_t copy) { return rings[copy] + present; }

static void fire(const gs_signal *ring, bool *fired)
{
    /* The window runs from the oldest frame toward the ring's end, and on from its start. */
    const size_t oldest = after(present), first = oldest ? RING - oldest : GS_WINDOW;
    GS_ROM int16_t *row = W.input_weights;
    for (size_t p = 0; p < GS_PERCEPTRONS; p++, row += GS_WINDOW) {
        int32_t sum = gs_add_products(0, row, ring + oldest, first);
        if (GS_HISTORY)
            sum = gs_add_products(sum, row + first, ring, GS_WINDOW - first);
        fired[p] = sum > 0;
        if (gs_referee)
            fired[p] = gs_referee(fired[p], (float)sum, W.rounding);
    }
}

const float *gs_network_run(uint8_t copy)
{
    static bool fired[GS_PERCEPTRONS];
    static float outputs[GS_OUTPUTS];
    fire(rings[copy], fired);
    GS_ROM int32_t *weight = W.output_weights;
    for (size_t o = 0; o < GS_OUTPUTS; o++) {
        int32_t total = 0;
        for (const bool *fires = fired; fires < fired + GS_PERCEPTRONS; fires++, weight++)
            if (*fires)
                total += *weight;
        outputs[o] = gs_clamp(ldexpf((float)total, -(int)W.output_bits), -1, 1);
        if (GS_HISTORY)
            gs_network_present(copy)[GS_INPUTS + o] = gs_signal_of(outputs[o]);
    }
    return outputs;
}

void gs_network_end_tick(void) { present = after(present); }

void gs_network_forget(void) { memset(rings, 0, sizeof rings); }
