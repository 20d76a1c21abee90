/* The weights of `cpg`. */
#ifndef GS_CPG_H
#define GS_CPG_H

#include "hopf.h"

typedef struct {
    gs_stepper_weights stepper;
    gs_hopf_weights hopf;
} gs_weights;

#endif
