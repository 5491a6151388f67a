/* navier_stokes.lua, by hand, from three waves that stir one another. */
#define VORTICITY

enum { SIDE = SIZE, DIMENSION = SIDE * SIDE };

static inline void set_initial(double *u) {
  const double turn = 8 * (8 * atan(1) / SIDE);
  for (int y = 0; y < SIDE; ++y)
    for (int x = 0; x < SIDE; ++x)
      u[y * SIDE + x] = 8 * (sin(turn * x) * sin(turn * y) + 0.8 * cos(turn * (2 * x + y)) +
                             0.6 * sin(turn * (x - 3 * y)));
}

static inline double linear_symbol(int kx, int ky) {
  return -1e-3 * (kx * kx + ky * ky);
}

/* The two-thirds rule. */
static inline double slow_symbol(int kx, int ky) {
  return 3 * kx < SIDE && 3 * ky < SIDE;
}
