/* The weights of `cpg`, with all that does not change from tick to tick worked out. */
#ifndef GS_CPG_H
#define GS_CPG_H

typedef struct {
    uint32_t joints;
    float cos, sin;       /* of its lead in the cycle */
    float x, y;           /* of its standing foot */
    float turn_x, turn_y; /* the foot's travel for a unit of turning stride */
    float width;          /* its outward shift while walking */
} gs_leg;

typedef struct {
    float tick_cos, tick_sin; /* of the cycle's advance in a tick */
    float duty, per_stance, per_swing;
    float mid_stance_cos, mid_stance_sin;
    float full[3], slew[3]; /* forward, sideways and turning strides, and their change a tick */
    float lift, press, stance_height, stance_shift, shift_per_stride;
    float heading_gain, roll_gain, pitch_gain, roll_damping, pitch_damping, lean_gain, load_gain;
    float low[3], high[3], per_scale[3]; /* the box that a foot stays in */
    gs_leg legs[GS_LEGS];
    float stance[GS_JOINTS];
    float terms[GS_JOINTS][19];
} gs_weights;

#endif
