/* gray_scott.lua, by hand. */
enum { SIDE = SIZE, CELLS = SIDE * SIDE, DIMENSION = 2 * CELLS };

static const double FEED = 0.037, REMOVAL = 0.06;

/* Rows of smooth drops, with no subnormal number between them. */
static inline void set_initial(double *u) {
  const double turn = 8 * atan(1) / SIDE;
  for (int y = 0; y < SIDE; ++y)
    for (int x = 0; x < SIDE; ++x) {
      const double v = exp(3 * (sin(3 * turn * x) + cos(2 * turn * y) - 2)) / 3;
      u[y * SIDE + x] = 1 - 2 * v;
      u[CELLS + y * SIDE + x] = v;
    }
}

static inline void diffuse_line(double coefficient, size_t y, const double *RESTRICT u,
                                double *RESTRICT out) {
  const double weight = coefficient * CELLS;
  const size_t last = SIDE - 1;
  const double *const row = u + y * SIDE;
  const double *const below = u + (y + last) % SIDE * SIDE;
  const double *const above = u + (y + 1) % SIDE * SIDE;
  out[0] = weight * (row[last] + row[1] + below[0] + above[0] - 4 * row[0]);
  for (size_t x = 1; x < last; ++x)
    out[x] = weight * (row[x - 1] + row[x + 1] + below[x] + above[x] - 4 * row[x]);
  out[last] = weight * (row[last - 1] + row[0] + below[last] + above[last] - 4 * row[last]);
}

static inline void diffuse_lines(size_t y, const double *RESTRICT u, double *RESTRICT out) {
  diffuse_line(2e-5, y, u, out + y * SIDE);
  diffuse_line(1e-5, y, u + CELLS, out + CELLS + y * SIDE);
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  for (size_t y = 0; y < SIDE; ++y)
    diffuse_lines(y, u, out);
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  const double *const v = u + CELLS;
  for (int i = 0; i < CELLS; ++i) {
    const double reaction = u[i] * v[i] * v[i];
    out[i] = FEED * (1 - u[i]) - reaction;
    out[CELLS + i] = reaction - (FEED + REMOVAL) * v[i];
  }
}

/* For single-rate solvers: the reaction is added to each line while it is in the cache. */
#define MATRIX_FREE
#define DIFFUSIVITIES ((const double[]){2e-5, 1e-5})
#define SPECTRAL_RADIUS (8 * 2e-5 * CELLS + 0.3)

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  const double *const v = u + CELLS;
  for (size_t y = 0; y < SIDE; ++y) {
    diffuse_lines(y, u, out);
    for (size_t i = y * SIDE; i < (y + 1) * SIDE; ++i) {
      const double reaction = u[i] * v[i] * v[i];
      out[i] += FEED * (1 - u[i]) - reaction;
      out[CELLS + i] += reaction - (FEED + REMOVAL) * v[i];
    }
  }
}

static inline void apply_jacobian(const double *RESTRICT u, const double *RESTRICT x,
                                  double *RESTRICT out) {
  const double *const v = u + CELLS;
  for (size_t y = 0; y < SIDE; ++y) {
    diffuse_lines(y, x, out);
    for (size_t i = y * SIDE; i < (y + 1) * SIDE; ++i) {
      const double reaction = v[i] * (v[i] * x[i] + 2 * u[i] * x[CELLS + i]);
      out[i] -= FEED * x[i] + reaction;
      out[CELLS + i] += reaction - (FEED + REMOVAL) * x[CELLS + i];
    }
  }
}
