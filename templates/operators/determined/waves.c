/* ---- Determined fields: the waves along an axis ---- */

/* By how much wave k turns from one point to the next. */
static double wave_angle(int field, int axis, size_t k) {
  const double half_turn = 3.14159265358979323846;
  const axis_ends ends = ends_of(field, axis);
  const double halves = ends.low == PERIODIC
                            ? 2 * (double)k
                            : (double)k + 0.5 * ((ends.low == ODD) + (ends.high == ODD));
  return half_turn * halves / (double)points_along(axis);
}

/* On a ring they are Hartley's, cos + sin, which a symmetric stencil only scales too. */
static void fill_waves(int field, int axis, real *waves) {
  const size_t n = points_along(axis);
  const int low = ends_of(field, axis).low;
  for (size_t k = 0; k < n; ++k) {
    const double angle = wave_angle(field, axis, k);
    real *const wave = waves + k * n;
    double square = 0;
    for (size_t j = 0; j < n; ++j) {
      const double phase = angle * ((double)j + (low == PERIODIC ? 0 : 0.5));
      const double value = (low == ODD ? 0 : cos(phase)) + (low == EVEN ? 0 : sin(phase));
      wave[j] = (real)value;
      square += value * value;
    }
    for (size_t j = 0; j < n; ++j)
      waves[(n + j) * n + k] = wave[j] *= (real)(1 / sqrt(square));
  }
}

/* out = the sum of `count` rows, each with its weight. Four at a time spare loads and stores. */
#define DEFINE_ROW_SUM(name, weight_type, row_type)                                                \
  static void name(const weight_type *weights, const row_type *rows, size_t count, size_t length,  \
                   scalar *restrict out) {                                                         \
    memset(out, 0, length * sizeof(scalar));                                                       \
    size_t j = 0;                                                                                  \
    for (; j + 4 <= count; j += 4, rows += 4 * length)                                             \
      for (size_t i = 0; i < length; ++i)                                                          \
        out[i] += weights[j] * rows[i] + weights[j + 1] * rows[length + i] +                       \
                  weights[j + 2] * rows[2 * length + i] + weights[j + 3] * rows[3 * length + i];   \
    for (; j < count; ++j, rows += length)                                                         \
      for (size_t i = 0; i < length; ++i)                                                          \
        out[i] += weights[j] * rows[i];                                                            \
  }
DEFINE_ROW_SUM(sum_of_waves, scalar, real)
DEFINE_ROW_SUM(sum_of_lines, real, scalar)

/* Takes f->values to the waves, or back. */
static void change_basis(determined_field *f, int is_back) {
  size_t inner = 1;
  for (int axis = 0; axis < 3; inner *= points_along(axis++)) {
    if (!f->is_waved[axis])
      continue;
    const size_t n = points_along(axis);
    const real *const matrix = f->waves[axis] + (is_back ? n * n : 0);
    const real *const transpose = f->waves[axis] + (is_back ? 0 : n * n);
    for (size_t first = 0; first < POINTS; first += n * inner) {
      if (inner == 1)
        sum_of_waves(f->values + first, transpose, n, n, f->spare + first);
      for (size_t k = 0; inner > 1 && k < n; ++k)
        sum_of_lines(matrix + k * n, f->values + first, n, inner, f->spare + first + k * inner);
    }
    memcpy(f->values, f->spare, POINTS * sizeof(scalar));
  }
}
