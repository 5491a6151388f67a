/* examples/stiff/hires.lua, by hand. */
enum { DIMENSION = 8, BANDWIDTH = 7 };

static inline void set_initial(double *u) {
  const double initial[DIMENSION] = {1, 0, 0, 0, 0, 0, 0, 0.0057};
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = initial[i];
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  const double binding = 280 * u[5] * u[7];
  out[0] = -1.71 * u[0] + 0.43 * u[1] + 8.32 * u[2] + 0.0007;
  out[1] = 1.71 * u[0] - 8.75 * u[1];
  out[2] = -10.03 * u[2] + 0.43 * u[3] + 0.035 * u[4];
  out[3] = 8.32 * u[1] + 1.71 * u[2] - 1.12 * u[3];
  out[4] = -1.745 * u[4] + 0.43 * u[5] + 0.43 * u[6];
  out[5] = -binding + 0.69 * u[3] + 1.71 * u[4] - 0.43 * u[5] + 0.69 * u[6];
  out[6] = binding - 1.81 * u[6];
  out[7] = -binding + 1.81 * u[6];
}

static inline double jacobian(const double *u, int row, int column) {
  static const double linear[DIMENSION][DIMENSION] = {{-1.71, 0.43, 8.32},
                                                      {1.71, -8.75},
                                                      {0, 0, -10.03, 0.43, 0.035},
                                                      {0, 8.32, 1.71, -1.12},
                                                      {0, 0, 0, 0, -1.745, 0.43, 0.43},
                                                      {0, 0, 0, 0.69, 1.71, -0.43, 0.69},
                                                      {0, 0, 0, 0, 0, 0, -1.81},
                                                      {0, 0, 0, 0, 0, 0, 1.81}};
  if (row < 5 || (column != 5 && column != 7))
    return linear[row][column];
  return linear[row][column] + (row == 6 ? 280 : -280) * u[column == 5 ? 7 : 5];
}
