/* Products of integers, for chips with no floating-point unit. */
#ifndef GS_PRODUCTS_H
#define GS_PRODUCTS_H

#include <stddef.h>

/* Adds `count` products, each less its lowest byte. The caller leaves room for the sum. */
int32_t gs_add_products(int32_t sum, GS_ROM int16_t *weights, const int16_t *signals, size_t count);
/* The product over 65536, without the lowest byte of `wide`. */
int32_t gs_times(int16_t narrow, int32_t wide);

#endif
