/* stencil.lua, by hand. A single front would fill so long a line with subnormal numbers, so it
 * starts from a train of waves. */
enum { DIMENSION = SIZE };

#define POINTS_PER_UNIT 200.0

#include "line.h"

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = 0.5 + 0.4 * cos(7 * SPACING * i);
}
