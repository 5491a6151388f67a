/* examples/stiff/rober.lua, by hand. */
enum { DIMENSION = 3, BANDWIDTH = 2 };

static inline void set_initial(double *u) {
  const double initial[DIMENSION] = {1, 0, 0};
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = initial[i];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = -0.04 * u[0] + 1e4 * u[1] * u[2];
  out[1] = 0.04 * u[0] - 1e4 * u[1] * u[2] - 3e7 * u[1] * u[1];
  out[2] = 3e7 * u[1] * u[1];
}

static inline double jacobian(const double *u, int row, int column) {
  const double entries[DIMENSION][DIMENSION] = {{-0.04, 1e4 * u[2], 1e4 * u[1]},
                                                {0.04, -1e4 * u[2] - 6e7 * u[1], -1e4 * u[1]},
                                                {0, 6e7 * u[1], 0}};
  return entries[row][column];
}
