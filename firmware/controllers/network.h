/* Parallel perceptrons with a history of their inputs and outputs. Mirrors `Network`, but in
 * integers, which a chip with no floating-point unit multiplies and adds six times as fast.
 * The `gs_weights` of a controller that uses it have a member `bank`.
 */
#ifndef GS_NETWORK_H
#define GS_NETWORK_H

#include "products.h"

#define GS_FRAME (GS_INPUTS + GS_OUTPUTS)
#define GS_WINDOW (GS_HISTORY * GS_FRAME + GS_INPUTS)

/* An input, or an output in the history. */
typedef int16_t gs_signal;
#define GS_SIGNAL_ONE (1 << GS_SIGNAL_BITS)

typedef struct {
    uint32_t output_bits; /* of an output weight, after the point */
    float rounding;       /* the most that it moves a sum in the test at boot */
    int32_t output_weights[GS_OUTPUTS * GS_PERCEPTRONS]; /* a row for each output */
    /* A row for each perceptron, on a scale of its own: only the sign of its sum counts. */
    int16_t input_weights[(GS_PERCEPTRONS * GS_WINDOW + 1) / 2 * 2];
} gs_bank;

/* The nearest that there is. */
gs_signal gs_signal_of(float value);

/* The bank runs GS_COPIES times a tick, every copy with its own history. For each, fill in all
 * GS_INPUTS of gs_network_present, and call gs_network_run. Then call gs_network_end_tick.
 */
gs_signal *gs_network_present(uint8_t copy);
/* The sums of the firing perceptrons' outputs, within 1 of zero. The next call overwrites them. */
const float *gs_network_run(uint8_t copy);
void gs_network_end_tick(void);
void gs_network_forget(void);

#endif
