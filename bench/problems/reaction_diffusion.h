/* examples/reaction_diffusion.lua, by hand. */
enum { DIMENSION = 1001 };

#include "line.h"

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = 1 / (1 + exp(5 * sqrt(2) * (SPACING * i - 1)));
}
