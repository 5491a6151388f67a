/* ---- Determined fields: their systems ---- */

static void reserve_determined(determined_field *f, arena *memory) {
  for (int axis = 0; axis < 3; ++axis) {
    const size_t n = f->is_waved[axis] ? points_along(axis) : 0;
    f->waves[axis] = reserve(memory, 2 * n * n, sizeof(real));
  }
  f->band = reserve(memory, (3 * f->reach + 1) * POINTS, sizeof(wide));
  f->unknowns = reserve(memory, POINTS, sizeof(wide));
  f->response = reserve(memory, f->block, sizeof(wide));
  f->pivots = reserve(memory, POINTS, sizeof(size_t));
  f->values = reserve(memory, POINTS, sizeof(scalar));
  f->spare = reserve(memory, POINTS, sizeof(scalar));
}

/* A ring is folded, as 0, n - 1, 1, n - 2, ..., so that its ends are close in the band. */
static inline size_t unknown_along(const determined_field *f, int axis, size_t i) {
  const size_t n = points_along(axis);
  const int is_folded = !f->is_waved[axis] && ends_of(f->field, axis).low == PERIODIC;
  return f->stride[axis] * (!is_folded ? i : 2 * i < n ? 2 * i : 2 * (n - i) - 1);
}

/* Adds one term to the row of a point, which along an axis of waves stands for a wave. */
static void add_operator_term(determined_field *f, const operator_term *term, mesh_point here) {
  size_t row = 0, column = 0, in_table = 0;
  double factor = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const size_t i = here.along[axis];
    const int offset = term->offset[axis];
    const point_image read = image_along(f->field, axis, here, f->is_waved[axis] ? 0 : offset);
    const int turns = f->is_waved[axis] && offset != 0;
    factor *= turns ? cos(offset * wave_angle(f->field, axis, i)) : read.sign;
    row += unknown_along(f, axis, i);
    column += unknown_along(f, axis, (size_t)read.point);
    in_table += i * term->stride[axis];
  }
  *band_entry(f, row, column) += factor * (wide)term->coefficient[in_table];
}

/* Whether the first block, which has the constant wave if there is one, takes a constant to 0.
 * `least` becomes the size below which a pivot is only rounding. */
static int leaves_constant_open(const determined_field *f, double *least) {
  int is_open = 1;
  *least = HUGE_VAL;
  for (size_t row = 0; row < f->block; ++row) {
    const size_t last = row + rows_below(f, row, f->block);
    wide sum = 0;
    double rounding = 0;
    for (size_t column = row < f->reach ? 0 : row - f->reach; column <= last; ++column) {
      sum += *band_entry(f, row, column);
      rounding += 4 * (double)REAL_EPSILON * MODULUS(*band_entry(f, row, column));
    }
    is_open &= MODULUS(sum) <= rounding;
    *least = smaller(*least, rounding);
  }
  return is_open;
}

static void factor_field(determined_field *f, const operator_term *terms, int count) {
  memset(f->band, 0, (3 * f->reach + 1) * POINTS * sizeof(wide));
  for (size_t point = 0; point < POINTS; ++point)
    for (int k = 0; k < count; ++k)
      add_operator_term(f, &terms[k], mesh_point_at(point));
  for (int axis = 0; axis < 3; ++axis)
    if (f->is_waved[axis])
      fill_waves(f->field, axis, f->waves[axis]);
  double least = 0;
  f->is_floating = leaves_constant_open(f, &least);
  f->is_singular = 0;
  f->upper = 0;
  f->largest_source = 0;
  if (f->is_floating) /* ties the first unknown down; solve_field() lets it go again */
    *band_entry(f, 0, 0) *= 2;
  for (size_t first = 0; first < POINTS; first += f->block)
    factor_block(f, first, least);
  for (size_t i = 0; i < f->block; ++i)
    f->response[i] = 1;
  if (f->is_floating && !f->is_singular)
    solve_blocks(f, f->block, f->response);
}

static void exchange_unknowns(determined_field *f, int is_back) {
  for (size_t line = 0; line < LINES; ++line) {
    scalar *const values = f->values + line * POINTS_X;
    wide *const unknowns =
        f->unknowns + unknown_along(f, 1, line % POINTS_Y) + unknown_along(f, 2, line / POINTS_Y);
    for (size_t i = 0; i < POINTS_X; ++i) {
      if (is_back)
        values[i] = (scalar)unknowns[unknown_along(f, 0, i)];
      else
        unknowns[unknown_along(f, 0, i)] = (wide)values[i];
    }
  }
}

static double mean_modulus(const scalar *values, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; ++i)
    sum += magnitude(values[i]);
  return sum / (double)count;
}

/* Takes from a floating field's source the constant that no field can match, and gives the field
 * the mean 0. Returns the modulus of that constant. */
static double let_float(determined_field *f) {
  const wide excess = f->unknowns[0] / f->response[0];
  wide sum = 0;
  for (size_t i = 0; i < f->block; ++i)
    sum += f->unknowns[i] -= excess * f->response[i];
  for (size_t i = 0; i < f->block; ++i)
    f->unknowns[i] -= sum / (double)f->block;
  return MODULUS(excess) * sqrt((double)f->block / POINTS);
}

/* Replaces the source in f->values by the field. Between walls that leave a constant open, the
 * source may be out of balance by the error of the differences, or by the rounding of u. */
static int solve_field(determined_field *f, const scalar *u) {
  const double error_of_differences = 0.02, rounding = 1e3 * (double)REAL_EPSILON;
  if (f->is_singular)
    return MERK_ERROR_UNDETERMINED;
  int must_balance = 0;
  for (int axis = 0; axis < 3; ++axis)
    must_balance |=
        f->is_floating && points_along(axis) > 1 && ends_of(f->field, axis).low != PERIODIC;
  if (must_balance)
    f->largest_source = larger(f->largest_source, mean_modulus(f->values, POINTS));
  change_basis(f, 0);
  exchange_unknowns(f, 0);
  solve_blocks(f, POINTS, f->unknowns);
  const double excess = f->is_floating ? let_float(f) : 0;
  exchange_unknowns(f, 1);
  change_basis(f, 1);
  const int is_forbidden = must_balance && excess > error_of_differences * f->largest_source &&
                           excess > rounding * mean_modulus(u, (size_t)FIELDS * POINTS);
  return is_forbidden ? MERK_ERROR_UNDETERMINED : MERK_OK;
}
