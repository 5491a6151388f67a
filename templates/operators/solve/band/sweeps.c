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

/* For a tridiagonal L. The second row of a pair does not wait for the first, which halves the chain
 * of dependent operations. An odd count leaves row 0. */
static inline void sweep_up_in_pairs(band_matrix band, size_t left, factorisation f,
                                     const per_shift *restrict x, const shift_sum *sum,
                                     per_shift *behind) {
  per_shift last = ALL_ZERO;
  for (; left >= 2; left -= 2) {
    const size_t i = left - 1, j = left - 2;
    const per_shift first = multiplier(&f.rows[f.index[i]], band_row(&band, i), 1);
    const per_shift second = multiplier(&f.rows[f.index[j]], band_row(&band, j), 1);
    add_to_sum(sum, component_of(&band, i), plus_times(x[i], first, last));
    last = plus_times(plus_times(x[j], second, x[i]), times(second, first), last);
    add_to_sum(sum, component_of(&band, j), last);
    if (j % 64 < 2)
      last = flushed(last, 1e-280);
  }
  *behind = last;
}

/* Back substitution of x: into the sum, or if that is NULL, into x itself. */
static inline void sweep_up(band_matrix band, size_t n, factorisation f, per_shift *restrict x,
                            const shift_sum *sum) {
  per_shift behind[BAND_REACH];
  memset(behind, 0, sizeof behind);
  const int in_pairs = BAND_REACH == 1 && sum;
  if (in_pairs)
    sweep_up_in_pairs(band, n, f, x, sum, behind);
  for (size_t i = in_pairs ? n % 2 : n; i-- > 0;) {
    const per_shift value = substitute(&f.rows[f.index[i]], band_row(&band, i), 1, i, x[i], behind);
    if (sum)
      add_to_sum(sum, component_of(&band, i), value);
    else
      x[i] = value;
  }
}
