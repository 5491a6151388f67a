/* u_t = u_xx / 100 + u^2 (1 - u) on DIMENSION points, with mirrored ends. The including
 * file gives POINTS_PER_UNIT of length. */
enum { BANDWIDTH = 1, LAST = DIMENSION - 1 };

static const double SPACING = 1 / POINTS_PER_UNIT, WEIGHT = POINTS_PER_UNIT * POINTS_PER_UNIT / 100;
#define SPECTRAL_RADIUS (4 * WEIGHT + 1)

static inline double diffusion(double left, double centre, double right) {
  return WEIGHT * (left + right - 2 * centre);
}

static inline double reaction(double u) {
  return u * u * (1 - u);
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = diffusion(u[1], u[0], u[1]);
  for (int i = 1; i < LAST; ++i)
    out[i] = diffusion(u[i - 1], u[i], u[i + 1]);
  out[LAST] = diffusion(u[LAST - 1], u[LAST], u[LAST - 1]);
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  for (int i = 0; i < DIMENSION; ++i)
    out[i] = reaction(u[i]);
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = diffusion(u[1], u[0], u[1]) + reaction(u[0]);
  for (int i = 1; i < LAST; ++i)
    out[i] = diffusion(u[i - 1], u[i], u[i + 1]) + reaction(u[i]);
  out[LAST] = diffusion(u[LAST - 1], u[LAST], u[LAST - 1]) + reaction(u[LAST]);
}

static inline double jacobian(const double *u, int row, int column) {
  if (row == column)
    return u[row] * (2 - 3 * u[row]) - 2 * WEIGHT;
  return row == 0 || row == LAST ? 2 * WEIGHT : WEIGHT;
}
