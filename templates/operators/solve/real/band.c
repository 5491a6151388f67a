/* @gives take_in_system */
/* ---- Real solves: the band LU ----
 *
 * It finds each pivot from the sum of its row, which keeps the slow modes of a stiff diffusion. The
 * factors are negated, and over their row's pivot, whose inverse stands in the middle. */

static inline double take_in_system(merk_solver *solver) {
  return read_system(solver);
}

static inline wide *factor_row_at(const merk_solver *solver, size_t i) {
  return solver->factors + i * BAND_WIDTH + BAND_REACH;
}

static int factor_in_order(merk_solver *solver, real tau) {
  wide *const sums = solver->in_order; /* of the rows of the upper factor */
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    wide entries[BAND_WIDTH], *const at = entries + BAND_REACH;
    for (int k = -BAND_REACH; k <= BAND_REACH; ++k)
      at[k] = (double)tau * band_row(&solver->system, i)[k];
    wide sum = 1 - at[0];
    for (int k = BAND_REACH; k >= 1; --k) {
      if (i < (size_t)k)
        continue;
      sum += at[-k] * sums[i - (size_t)k];
      for (int m = 1; m <= BAND_REACH; ++m)
        at[m - k] += at[-k] * factor_row_at(solver, i - (size_t)k)[m];
    }
    wide pivot = sum;
    for (int k = 1; k <= BAND_REACH; ++k)
      pivot += at[k];
    if (!is_sound_pivot((scalar)pivot, 1))
      return 0;
    const wide inverse = 1 / pivot;
    sums[i] = sum * inverse;
    for (int k = -BAND_REACH; k <= BAND_REACH; ++k) {
      const wide entry =
          at[k] * inverse; /* those of a ring decay into the slow subnormal numbers */
      factor_row_at(solver, i)[k] = k == 0 ? inverse : MODULUS(entry) < 1e-100 ? 0 : entry;
    }
  }
  return 1;
}

static inline wide next_in_sweep(wide sum, const wide *factors, ptrdiff_t side, wide *recent) {
  for (int k = BAND_REACH; k >= 1; --k) {
    sum += factors[side * k] * recent[k - 1];
    recent[k - 1] = k > 1 ? recent[k - 2] : sum;
  }
  return sum;
}

/* What decays along the band would end among the subnormal numbers too. It ends at a floor, which
 * is rounded away afterwards. */
#define SWEEP_FLOOR 1e-290
#define ABOVE_SWEEP_FLOOR 1e-260

static void solve_in_order(const merk_solver *solver, scalar *restrict x) {
  wide *restrict const y = solver->in_order;
  wide before[BAND_REACH] = {0}, after[BAND_REACH] = {0};
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const wide *const factors = factor_row_at(solver, i);
    y[i] = next_in_sweep(factors[0] * (wide)x[component_of(&solver->system, i)] + SWEEP_FLOOR,
                         factors, -1, before);
  }
  for (size_t i = dimension_of(solver); i-- > 0;)
    x[component_of(&solver->system, i)] =
        (scalar)(next_in_sweep(y[i], factor_row_at(solver, i), 1, after) + ABOVE_SWEEP_FLOOR -
                 ABOVE_SWEEP_FLOOR);
}
