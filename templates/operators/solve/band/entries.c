/* @gives band_row component_of row_beside diagonal_of moduli_off_diagonal read_system */
/* ---- Band: reading L ---- */

/* The entries of a row, by their offsets from -BAND_REACH to BAND_REACH. */
static inline wide *band_row(const band_matrix *band, size_t i) {
  return band->entries + i * BAND_WIDTH + BAND_REACH;
}

static inline size_t component_of(const band_matrix *band, size_t i) {
  return BAND_IS_REORDERED ? band->component[i] : i;
}

/* Row i + offset; or past an end, where the entry is zero anyway, row i. */
static inline size_t row_beside(size_t i, int offset, size_t n) {
  const size_t j = i + (size_t)offset;
  return j < n ? j : i;
}

/* Orders some rows point by point, with the fields of a point together. A ring is folded flat:
 * its points go first, last, second, last but one, and so on. */
static void order_rows(band_matrix *band, size_t first, size_t size, size_t fields, int wraps) {
  const size_t points = size / fields;
  for (size_t i = 0; i < size; ++i) {
    const size_t place = i / fields, folded = place % 2 ? points - 1 - place / 2 : place / 2;
    const size_t component = first + i % fields * points + (wraps ? folded : place);
    band->component[first + i] = component;
    band->row[component] = first + i;
  }
}

/* *sum += term, and *lost gains what that rounds away (Knuth's two-sum). */
static inline void add_keeping_error(wide *sum, wide *lost, wide term) {
  const wide total = *sum + term, part = total - *sum;
  *lost += (*sum - (total - part)) + (term - part);
  *sum = total;
}

/* Adds to the entry of L for these components of u. */
static inline void add_to_band(band_matrix *band, size_t row, size_t column, scalar value) {
  if (BAND_IS_REORDERED) {
    row = band->row[row];
    column = band->row[column];
  }
  wide *const entries = band_row(band, row);
  if (column != row)
    entries[(ptrdiff_t)column - (ptrdiff_t)row] += (wide)value;
  add_keeping_error(&entries[0], &band->lost[row], (wide)value);
}

/* @listing */

static inline wide diagonal_of(const wide *row) {
  wide diagonal = row[0];
  for (int k = 1; k <= BAND_REACH; ++k)
    diagonal -= row[-k] + row[k];
  return diagonal;
}

static inline double moduli_off_diagonal(const wide *row) {
  double sum = 0;
  for (int k = 1; k <= BAND_REACH; ++k)
    sum += MODULUS(row[-k]) + MODULUS(row[k]);
  return sum;
}

static double read_system(merk_solver *solver) {
  band_matrix *const band = &solver->system;
  const size_t n = dimension_of(solver);
  memset(band->entries, 0, n * BAND_WIDTH * sizeof(wide));
  memset(band->lost, 0, n * sizeof(wide));
  list_band(solver);

  size_t repeating = 0;
  double norm = 0, cancelling = 0;
  for (size_t i = 0; i < n; ++i) {
    wide *const row = band_row(band, i);
    row[0] += band->lost[i];
    const wide diagonal = diagonal_of(row);
    const double others = moduli_off_diagonal(row), size = others + MODULUS(diagonal);
    if (is_only_rounding(MODULUS(row[0]), others))
      row[0] = 0;
    norm = size <= DBL_MAX ? larger(norm, size) : HUGE_VAL;
    /* In a diffusion the other entries are mostly of one sign, and do not outweigh the diagonal. */
    const int is_alike = MODULUS(row[0] - diagonal) >= 0.75 * others;
    cancelling = larger(cancelling, is_alike ? 0.7 * others - MODULUS(diagonal) : others);

    int repeats = i >= BAND_PERIOD;
    for (int k = -BAND_REACH; k <= BAND_REACH && repeats; ++k)
      repeats = row[k] == band_row(band, i - BAND_PERIOD)[k];
    band->repeats[i] = (unsigned char)repeats;
    repeating += (size_t)repeats;
  }
  band->repeating = repeating;
  band->norm = norm;
  band->cancelling = cancelling;
  return norm;
}

static void reserve_band(merk_solver *solver, arena *memory) {
  band_matrix *const band = &solver->system;
  const size_t n = dimension_of(solver);
  band->entries = reserve_uncleared(memory, n, BAND_WIDTH * sizeof(wide));
  band->lost = reserve_uncleared(memory, n, sizeof(wide));
  band->repeats = reserve_uncleared(memory, n, 1);
  band->component = reserve_uncleared(memory, BAND_IS_REORDERED ? n : 0, sizeof(size_t));
  band->row = reserve_uncleared(memory, BAND_IS_REORDERED ? n : 0, sizeof(size_t));
}
