/* examples/stiff/orego.lua, by hand. */
enum { DIMENSION = 3, BANDWIDTH = 2 };

static inline void set_initial(double *u) {
  const double initial[DIMENSION] = {1, 2, 3};
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = initial[i];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 77.27 * (u[1] + u[0] * (1 - 8.375e-6 * u[0] - u[1]));
  out[1] = (u[2] - (1 + u[0]) * u[1]) / 77.27;
  out[2] = 0.161 * (u[0] - u[2]);
}

static inline double jacobian(const double *u, int row, int column) {
  const double entries[DIMENSION][DIMENSION] = {
      {77.27 * (1 - 2 * 8.375e-6 * u[0] - u[1]), 77.27 * (1 - u[0]), 0},
      {-u[1] / 77.27, -(1 + u[0]) / 77.27, 1 / 77.27},
      {0.161, 0, -0.161}};
  return entries[row][column];
}
