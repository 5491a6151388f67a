/* allen_cahn.lua, by hand. */
enum { SIDE = SIZE, DIMENSION = SIDE * SIDE };

static const double DIFFUSIVITY = 0.01;
#define SPECTRAL_RADIUS (8 * DIFFUSIVITY * DIMENSION + 2)

static inline double diffusion(const double *u, size_t i, size_t left, size_t right, size_t below,
                               size_t above) {
  return DIFFUSIVITY * DIMENSION * (u[left] + u[right] + u[below] + u[above] - 4 * u[i]);
}

#include "square.h"

static inline void set_initial(double *u) {
  set_phases(u);
}

/* For etdrk4.c. */
static inline double linear_symbol(int kx, int ky) {
  const double x = sin(4 * atan(1) * kx / SIDE), y = sin(4 * atan(1) * ky / SIDE);
  return -4 * DIFFUSIVITY * DIMENSION * (x * x + y * y);
}

static inline double slow_symbol(int kx, int ky) {
  (void)kx, (void)ky;
  return 1;
}
