/* ---- Determined fields: Gauss's elimination on a band, with exchanges of rows ---- */

/* A column's entries lie together, so that both sweeps of a solve vectorise. */
static inline wide *band_entry(const determined_field *f, size_t row, size_t column) {
  return f->band + (3 * f->reach * column + 2 * f->reach + row);
}

/* How many rows of a column lie below the diagonal. */
static inline size_t rows_below(const determined_field *f, size_t column, size_t end) {
  return end - 1 - column < f->reach ? end - 1 - column : f->reach;
}

/* Factors one block. Pivots are left inverted, and none may be below `least`. */
static void factor_block(determined_field *f, size_t first, double least) {
  const size_t end = first + f->block;
  size_t last = first; /* the column up to which the rows in hand reach */
  for (size_t j = first; j < end; ++j) {
    const size_t below = rows_below(f, j, end);
    wide *const column = band_entry(f, j, j);
    size_t pivot = 0;
    for (size_t i = 1; i <= below; ++i)
      pivot = MODULUS(column[i]) > 2 * MODULUS(column[pivot]) ? i : pivot;
    if (!(MODULUS(column[pivot]) > least)) {
      f->is_singular = 1;
      return;
    }
    f->pivots[j] = j + pivot;
    const size_t reached = j + pivot + rows_below(f, j + pivot, end);
    last = reached > last ? reached : last;
    f->upper = last - j > f->upper ? last - j : f->upper;
    const wide inverse = 1 / column[pivot];
    column[pivot] = column[0];
    column[0] = inverse;
    for (size_t i = 1; i <= below; ++i)
      column[i] *= inverse;
    for (size_t k = j + 1; k <= last; ++k) {
      wide *restrict const other = band_entry(f, j, k);
      const wide top = other[pivot];
      other[pivot] = other[0];
      other[0] = top;
      for (size_t i = 1; i <= below; ++i)
        other[i] -= top * column[i];
    }
  }
}

/* Solves in place, for the first `count` unknowns. The blocks take turns, as each step of a sweep
 * must wait for the one before it. */
static void solve_blocks(const determined_field *f, size_t count, wide *restrict x) {
  for (size_t step = 0; step < f->block; ++step) {
    const size_t below = rows_below(f, step, f->block);
    for (size_t j = step; j < count; j += f->block) {
      const wide *const column = band_entry(f, j, j), top = x[f->pivots[j]];
      x[f->pivots[j]] = x[j];
      x[j] = top;
      for (size_t i = 1; i <= below; ++i)
        x[j + i] -= top * column[i];
    }
  }
  for (size_t step = f->block; step-- > 0;) {
    const size_t above = step < f->upper ? step : f->upper;
    for (size_t j = step; j < count; j += f->block) {
      const wide *const column = band_entry(f, j - above, j), found = x[j] * column[above];
      x[j] = found;
      for (size_t i = 0; i < above; ++i)
        x[j - above + i] -= found * column[i];
    }
  }
}
