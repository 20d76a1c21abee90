/* The constants in gait.c, which gaitsmith writes, and what the parts of the core share. */
#ifndef GS_GAIT_H
#define GS_GAIT_H

#include <math.h>

#include "gaitsmith.h"

/* An AVR would copy plain constants to its few kilobytes of RAM. */
#ifdef __FLASH
#define GS_ROM const __flash
#else
#define GS_ROM const
#endif

#define GS_PI 3.14159265f

#include GS_CONTROLLER_HEADER /* defines gs_weights */

#define GS_LEVELS 4

/* Every field is a multiple of four bytes wide, so no compiler pads what the checksum covers. */
typedef struct {
    uint32_t points;
    float speeds[GS_LEVELS]; /* at each quarter of full drive */
} gs_curve;

typedef struct {
    float stance, sitting, lower, upper; /* rad */
    float max_speed;
    float change;     /* of speed in one tick */
    float per_change; /* 1 / (change * GS_DT) */
    float far;        /* rad from its target, beyond which it need not brake yet */
    float zero, scale; /* microseconds, and microseconds a radian */
    uint32_t lowest, highest;
    uint32_t id;
    uint32_t known_pulse; /* after GS_KNOWN_TICKS at known_velocity, as Python computed it */
} gs_joint;

typedef struct {
    gs_curve forward, backward, sideways, turn;
    float known_velocity[3];
    gs_joint joints[GS_JOINTS];
    gs_weights weights;
#ifdef GS_KNOWN_MARGINS
    float known_margins[GS_KNOWN_MARGINS]; /* Python's, in the order that gs_referee is asked */
#endif
} gs_constants;

extern GS_ROM gs_constants gs_gait;

typedef struct {
    float drive[3]; /* forward, left and turn, each from -1 to 1 */
    float yaw_rate;
} gs_command;

/* One file in controllers/ defines these two. Each step after the first finds its last targets. */
void gs_controller_reset(void);
void gs_controller_step(const gs_sensors *sensors, const gs_command *command, float *targets);

/* Where a controller acts on whether some margin is above zero, rounding can change its course
 * for good. While this is set, it passes on its verdict, the margin, and the most that rounding
 * could have moved that margin, and acts on the answer instead. Only tests set it.
 */
extern bool (*gs_referee)(bool above, float margin, float rounding);

void gs_steer(const float velocity[3], gs_command *command);

typedef struct {
    float position[GS_JOINTS], velocity[GS_JOINTS];
} gs_limiter;

void gs_limiter_step(gs_limiter *limiter, const float *targets, float speed_fraction);
void gs_limiter_brake(gs_limiter *limiter);
uint16_t gs_pulse(uint8_t joint, float angle);

uint32_t gs_checksum(void);
/* Overwrites both arguments, and the controller's state. */
bool gs_gives_known_answer(gs_limiter *limiter, float *targets);

static inline float gs_clamp(float value, float low, float high)
{
    return fminf(fmaxf(value, low), high);
}

#endif
