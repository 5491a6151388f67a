/* examples/one_directional.lua, by hand. */
enum { DIMENSION = 3, BANDWIDTH = 2 };

static inline void set_initial(double *u) {
  u[0] = 1;
  u[1] = 0;
  u[2] = 2;
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = -50 * u[1];
  out[1] = 50 * u[0];
  out[2] = u[0] + u[1];
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 0;
  out[1] = 0;
  out[2] = -u[2];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  apply_fast(u, out);
  out[2] -= u[2];
}

static inline double jacobian(const double *u, int row, int column) {
  static const double entries[3][3] = {{0, -50, 0}, {50, 0, 0}, {1, 1, -1}};
  (void)u;
  return entries[row][column];
}
