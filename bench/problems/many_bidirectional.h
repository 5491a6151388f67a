/* many_bidirectional.lua by hand, with decay as the one parameter that is not a constant. */
static const double START[] = {9001.0 / 10001, -100000.0 / 10001, 1000};
static const double RANGE_IN_N[] = {0.5, 1.5}, RANGE_IN_L[] = {80, 120};
#define IN_N decay
#define IN_L omega

#include "members.h"

static inline void member_slope(double decay, const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 100 * u[1] + u[2];
  out[1] = -100 * u[0];
  out[2] = u[0] - decay * u[2];
}
