/* chebyshev.lua, by hand. */
enum { DIMENSION = SIZE, BANDWIDTH = SIZE - 1, LAST = SIZE + 1 };

/* Weideman and Trefethen's bound on the second derivative, 1988. */
#define SPECTRAL_RADIUS (0.01 * 0.048 * LAST * LAST * LAST * LAST)

SHARED double points[DIMENSION], columns[DIMENSION][DIMENSION];

static inline double point(int i) {
  return cos(4 * atan(1) * i / LAST);
}

/* Off the diagonal. */
static inline double first_derivative(int i, int j) {
  const double ratio = (i % LAST ? 1.0 : 2.0) / (j % LAST ? 1 : 2);
  return ((i + j) % 2 ? -ratio : ratio) / (point(i) - point(j));
}

static inline void set_row(int i) {
  double diagonal = 0, sum = 0;
  for (int j = 0; j <= LAST; ++j)
    diagonal -= j != i ? first_derivative(i, j) : 0;
  for (int j = 0; j <= LAST; ++j) {
    const double entry =
        j != i ? 0.02 * first_derivative(i, j) * (diagonal - 1 / (point(i) - point(j))) : 0;
    sum += entry;
    if (j % LAST)
      columns[j - 1][i - 1] = entry;
  }
  columns[i - 1][i - 1] = -sum;
}

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i) {
    set_row(i + 1);
    points[i] = point(i + 1);
    u[i] = 0.47 * (sin(-6 * atan(1) * points[i]) - points[i]);
  }
}

static inline void apply_slow(const double *RESTRICT u, double *RESTRICT out) {
  for (int i = 0; i < DIMENSION; ++i) {
    const double v = u[i] + points[i];
    out[i] = v - v * v * v;
  }
}

static inline void add_fast(const double *RESTRICT u, double *RESTRICT out) {
  for (int j = 0; j < DIMENSION; ++j)
    for (int i = 0; i < DIMENSION; ++i)
      out[i] += columns[j][i] * u[j];
}

static inline void apply_fast(const double *RESTRICT u, double *RESTRICT out) {
  for (int i = 0; i < DIMENSION; ++i)
    out[i] = 0;
  add_fast(u, out);
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  apply_slow(u, out);
  add_fast(u, out);
}

static inline double jacobian(const double *u, int row, int column) {
  const double v = u[row] + points[row];
  return columns[column][row] + (row == column ? 1 - 3 * v * v : 0);
}
