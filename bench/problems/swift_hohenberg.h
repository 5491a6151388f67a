/* swift_hohenberg.lua, by hand, from bent rolls. */
enum { SIDE = SIZE, DIMENSION = SIDE * SIDE };

static inline void set_initial(double *u) {
  const double turn = 8 * atan(1) / SIDE;
  for (int y = 0; y < SIDE; ++y)
    for (int x = 0; x < SIDE; ++x)
      u[y * SIDE + x] = 0.2 * sin(15 * turn * x + 4 * cos(2 * turn * y)) +
                        0.2 * sin(14 * turn * y + 5 * sin(turn * x + 1));
}

static inline double pointwise(double u) {
  return u * u * u;
}

static inline double linear_symbol(int kx, int ky) {
  const double square = (kx * kx + ky * ky) / 256.0;
  return 0.3 - (1 - square) * (1 - square);
}

static inline double slow_symbol(int kx, int ky) {
  (void)kx, (void)ky;
  return -1;
}
