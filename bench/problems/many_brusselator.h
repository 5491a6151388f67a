/* many_brusselator.lua by hand, with b as the one parameter that is not a constant. */
static const double START[] = {1.2, 3.1, 3};
static const double RANGE_IN_N[] = {3, 4}, RANGE_IN_L[] = {0.005, 0.02};
#define IN_N b
#define IN_L eps

#include "members.h"

static inline void member_slope(double b, const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 1 - (u[2] + 1) * u[0] + u[0] * u[0] * u[1];
  out[1] = u[2] * u[0] - u[0] * u[0] * u[1];
  out[2] = 100 * (b - u[2]) - u[2] * u[0];
}
