/* What controllers share in following a command. Mirrors gaitsmith/control/following.py. */
#ifndef GS_FOLLOWING_H
#define GS_FOLLOWING_H

/* A place in a cycle counts 2^32 to the cycle, so it wraps by itself and gathers no rounding. */
#define GS_RADIANS(cycle) ((float)(cycle) * (2 * GS_PI / 4294967296.0f))

typedef struct {
    float error; /* how far to turn left, to face where the commanded yaw rates have led */
    float last;
    bool has_last;
} gs_heading;

/* A tick's move toward `wanted`, which it reaches exactly. */
float gs_ramp(float level, float wanted);
/* False, with the error unchanged, unless this tick and the last had an orientation. */
bool gs_heading_update(gs_heading *heading, const float *orientation, float yaw_rate, bool moving,
                       float slack);
/* The sines of roll (left side up) and pitch (nose down). False if there is no IMU reading. */
bool gs_tilt(const gs_sensors *sensors, float *roll, float *pitch);

#endif
