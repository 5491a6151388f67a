/* varying_allen_cahn.lua, by hand. */
enum { SIDE = SIZE, DIMENSION = SIDE * SIDE };

#define SPECTRAL_RADIUS (8 * 0.015 * DIMENSION + 2)

/* The conductances from each point to the next, along x and along y. */
SHARED double along_x[DIMENSION], along_y[DIMENSION];

static inline double diffusion(const double *u, size_t i, size_t left, size_t right, size_t below,
                               size_t above) {
  return along_x[left] * (u[left] - u[i]) + along_x[i] * (u[right] - u[i]) +
         along_y[below] * (u[below] - u[i]) + along_y[i] * (u[above] - u[i]);
}

#include "square.h"

static inline double conductance(double x, double y) {
  const double turn = 8 * atan(1) / SIDE;
  return 0.01 * DIMENSION * (1 + sin(turn * x) * sin(turn * y) / 2);
}

static inline void set_initial(double *u) {
  for (int y = 0; y < SIDE; ++y)
    for (int x = 0; x < SIDE; ++x) {
      along_x[y * SIDE + x] = conductance(x + 0.5, y);
      along_y[y * SIDE + x] = conductance(x, y + 0.5);
    }
  set_phases(u);
}
