/* varying_front.lua, by hand. The points are the centres of cells. */
enum { DIMENSION = SIZE, BANDWIDTH = 1, LAST = DIMENSION - 1 };

static const double SPACING = 5.0 / SIZE;
#define SPECTRAL_RADIUS (0.06 / (SPACING * SPACING))

/* Of the face before each cell. harness.c holds the one copy, and set_initial fills it. */
SHARED double conductance[DIMENSION + 1];

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i) {
    const double diffusivity = 0.01 * (1 + sin(8 * atan(1) * SPACING * i) / 2);
    conductance[i] = i > 0 ? diffusivity / (SPACING * SPACING) : 0;
    u[i] = 1 / (1 + exp(5 * sqrt(2) * (SPACING * (i + 0.5) - 1)));
  }
}

static inline double slope_in_cell(int i, double left, double u, double right) {
  return conductance[i] * (left - u) + conductance[i + 1] * (right - u) + u * u * (1 - u);
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  out[0] = slope_in_cell(0, u[0], u[0], u[1]);
  for (int i = 1; i < LAST; ++i)
    out[i] = slope_in_cell(i, u[i - 1], u[i], u[i + 1]);
  out[LAST] = slope_in_cell(LAST, u[LAST - 1], u[LAST], u[LAST]);
}

static inline double jacobian(const double *u, int row, int column) {
  if (row == column)
    return u[row] * (2 - 3 * u[row]) - conductance[row] - conductance[row + 1];
  return conductance[row > column ? row : column];
}
