/* examples/stiff/vdpol.lua, by hand. */
enum { DIMENSION = 2, BANDWIDTH = 1 };

static inline void set_initial(double *u) {
  const double initial[DIMENSION] = {2, 0};
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = initial[i];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = u[1];
  out[1] = 1e6 * ((1 - u[0] * u[0]) * u[1] - u[0]);
}

static inline double jacobian(const double *u, int row, int column) {
  const double entries[DIMENSION][DIMENSION] = {
      {0, 1}, {1e6 * (-2 * u[0] * u[1] - 1), 1e6 * (1 - u[0] * u[0])}};
  return entries[row][column];
}
