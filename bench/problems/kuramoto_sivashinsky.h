/* kuramoto_sivashinsky.lua, by hand, from the start of Kassam and Trefethen. */
enum { SIDE = SIZE, DIMENSION = SIDE };
#define LONGEST (1.0 / 16)

#include "conservation_law.h"

static inline void set_initial(double *u) {
  for (int i = 0; i < SIDE; ++i)
    u[i] = cos(8 * atan(1) * i / SIDE) * (1 + sin(8 * atan(1) * i / SIDE));
}

static inline double linear_symbol(int kx, int ky) {
  const double square = LONGEST * kx * LONGEST * kx;
  (void)ky;
  return square - square * square;
}
