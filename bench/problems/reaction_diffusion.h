/* examples/reaction_diffusion.lua by hand, or with a SIZE, reaction_diffusion.lua. */
#ifndef SIZE
#define SIZE 1001
#endif
enum { DIMENSION = SIZE };

#define POINTS_PER_UNIT ((SIZE - 1) / 5.0)

#include "line.h"

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = 1 / (1 + exp(5 * sqrt(2) * (SPACING * i - 1)));
}
