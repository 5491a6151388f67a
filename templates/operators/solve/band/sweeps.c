/* ---- Band: substitution ---- */

/* Finishes row i of a sweep, from the unknowns behind it, and puts it at their head. The nearest
 * comes last, so that little waits for it. */
static inline per_shift substitute(const factor_row *factors, const wide *row, int side, size_t i,
                                   per_shift x, per_shift *behind) {
  for (int k = BAND_REACH; k >= 1; --k) {
    x = plus_times(x, multiplier(factors, row, side * k), behind[k - 1]);
    behind[k - 1] = k > 1 ? behind[k - 2] : x;
  }
  if (i % 64 == 0)
    for (int k = 0; k < BAND_REACH; ++k)
      behind[k] = flushed(behind[k], 1e-280);
  return x;
}

/* Forward substitution into x: of b, or if that is NULL, of x itself. */
static inline void sweep_down(band_matrix band, size_t n, factorisation f, const right_side *b,
                              per_shift *restrict x) {
  per_shift behind[BAND_REACH];
  memset(behind, 0, sizeof behind);
  for (size_t i = 0; i < n; ++i) {
    const factor_row *const factors = &f.rows[f.index[i]];
    const per_shift given = b ? right_side_at(b, component_of(&band, i)) : x[i];
    x[i] = substitute(factors, band_row(&band, i), -1, i, times(given, inverse_pivot(factors)),
                      behind);
  }
}

/* Back substitution of x: into the sum, or if that is NULL, into x itself. */
static inline void sweep_up(band_matrix band, size_t n, factorisation f, per_shift *restrict x,
                            const shift_sum *sum) {
  per_shift behind[BAND_REACH];
  memset(behind, 0, sizeof behind);
  for (size_t i = n; i-- > 0;) {
    const per_shift value = substitute(&f.rows[f.index[i]], band_row(&band, i), 1, i, x[i], behind);
    if (sum)
      add_to_sum(sum, component_of(&band, i), value);
    else
      x[i] = value;
  }
}
