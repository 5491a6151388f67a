/* examples/brusselator.lua, by hand, with its default parameters as constants. */
enum { DIMENSION = 3, BANDWIDTH = 2 };

static const double A = 1, B = 3.5, EPS = 0.01;

static inline void set_initial(double *u) {
  u[0] = 1.2;
  u[1] = 3.1;
  u[2] = 3;
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 0;
  out[1] = 0;
  out[2] = -1 / EPS * u[2];
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = A - (u[2] + 1) * u[0] + u[0] * u[0] * u[1];
  out[1] = u[2] * u[0] - u[0] * u[0] * u[1];
  out[2] = B / EPS - u[2] * u[0];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  apply_slow(u, out);
  out[2] -= 1 / EPS * u[2];
}

static inline double jacobian(const double *u, int row, int column) {
  const double entries[3][3] = {{2 * u[0] * u[1] - u[2] - 1, u[0] * u[0], -u[0]},
                                {u[2] - 2 * u[0] * u[1], -u[0] * u[0], u[0]},
                                {-u[2], 0, -1 / EPS - u[0]}};
  return entries[row][column];
}
