/* ---- Real solves: the dense LU, with partial pivoting ---- */

/* Where L only decays or turns, no pivot is smaller than M's own. One that is far smaller has
 * cancelled, and would magnify the round-off of later rows. */
static inline int is_sound_pivot(scalar pivot, real expected) {
  return (magnitude(pivot) > (real)1e-3 * expected) & is_finite(pivot);
}

static void reserve_pivoted(merk_solver *solver, arena *memory) {
  const size_t n = PIVOTED_ROWS;
  solver->pivoted.columns = reserve_uncleared(memory, n * n, sizeof(scalar));
  solver->pivoted.unit = reserve(memory, n, sizeof(scalar));
  solver->pivoted.rows = reserve_uncleared(memory, n, sizeof(size_t));
}

static void subtract_multiple(size_t first, size_t end, scalar factor, const scalar *restrict x,
                              scalar *restrict y) {
  for (size_t i = first; i < end; ++i)
    y[i] -= multiplied(factor, x[i]);
}

/* Applies the first `count` exchanges of rows, and then as many columns of the lower factor. */
static void apply_lower(const pivoted_factors *factors, size_t n, size_t count, scalar *x) {
  for (size_t k = 0; k < count; ++k) {
    const scalar pivot = x[factors->rows[k]];
    x[factors->rows[k]] = x[k];
    x[k] = pivot;
    if (pivot != 0)
      subtract_multiple(k + 1, n, pivot, factors->columns + k * n, x);
  }
}

/* Returns whether the matrix is regular. */
static int factor_pivoted(merk_solver *solver, real tau) {
  pivoted_factors *const factors = &solver->pivoted;
  const size_t n = dimension_of(solver);
  for (size_t j = 0; j < n; ++j) {
    scalar *const column = factors->columns + j * n;
    factors->unit[j] = -tau;
    apply_linear(solver, factors->unit, column);
    factors->unit[j] = -1;
    subtract_mass(solver, factors->unit, column);
    factors->unit[j] = 0;
    apply_lower(factors, n, j, column);
    size_t row = j;
    for (size_t i = j + 1; i < n; ++i)
      row = magnitude(column[i]) > magnitude(column[row]) ? i : row;
    if (!is_sound_pivot(column[row], 0))
      return 0;
    const scalar inverse = 1 / column[row];
    factors->rows[j] = row;
    column[row] = column[j];
    column[j] = inverse;
    for (size_t i = j + 1; i < n; ++i)
      column[i] *= inverse;
  }
  return 1;
}

static void solve_pivoted(const merk_solver *solver, scalar *x) {
  const size_t n = dimension_of(solver);
  apply_lower(&solver->pivoted, n, n, x);
  for (size_t k = n; k-- > 0;) {
    const scalar *const column = solver->pivoted.columns + k * n;
    x[k] *= column[k];
    subtract_multiple(0, k, x[k], column, x);
  }
}
