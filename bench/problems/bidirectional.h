/* examples/bidirectional.lua, by hand. */
enum { DIMENSION = 3, BANDWIDTH = 2 };

static inline void set_initial(double *u) {
  u[0] = 9001.0 / 10001;
  u[1] = -100000.0 / 10001;
  u[2] = 1000;
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 100 * u[1];
  out[1] = -100 * u[0];
  out[2] = u[0];
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = u[2];
  out[1] = 0;
  out[2] = -u[2];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = 100 * u[1] + u[2];
  out[1] = -100 * u[0];
  out[2] = u[0] - u[2];
}

static inline double jacobian(const double *u, int row, int column) {
  static const double entries[3][3] = {{0, 100, 1}, {-100, 0, 0}, {1, 0, -1}};
  (void)u;
  return entries[row][column];
}
