/* ---- After a failure: which component is to blame ---- */

typedef struct {
  size_t first, count;
} undefined_rates;

/* Sets rates to N(t, u), and finds those that are not finite. */
static undefined_rates find_undefined(merk_solver *solver, double t, const scalar *u, size_t n,
                                      scalar *rates) {
  undefined_rates found = {0, 0};
  memset(rates, 0, n * sizeof(scalar));
  (void)merk_apply_slow(solver, t, u, rates);
  for (size_t i = 0; i < n; ++i)
    if (!isfinite(modulus(rates[i])) && found.count++ == 0)
      found.first = i;
  return found;
}

/* Reports the components whose rate is not finite at (t, u), or along Euler's line within `reach`
 * of t; and else the one that changes fastest for its tolerance. */
static void report_culprit(FILE *outcome, merk_solver *solver, const merk_options *options,
                           double t, double reach, const scalar *u, size_t n) {
  scalar *const rates = allocate(n, 3 * sizeof(scalar)), *const other = rates + n;
  scalar *const ahead = other + n;
  undefined_rates found = find_undefined(solver, t, u, n, rates);
  (void)merk_apply_fast(solver, u, other);
  size_t fastest = 0;
  double highest = 0;
  for (size_t i = 0; i < n; ++i) {
    rates[i] += other[i];
    const double atol = options->atol_vector ? options->atol_vector[i] : options->atol;
    const double speed = modulus(rates[i]) / (atol + options->rtol * modulus(u[i]));
    fastest = speed > highest ? i : fastest;
    highest = speed > highest ? speed : highest;
  }
  /* A longer line would say nothing of the solution. */
  const double longest = fmin(fabs(reach), 0.1 * distance(u, NULL, n) / distance(rates, NULL, n));
  for (int halvings = 40; halvings >= 0 && found.count == 0; halvings -= 2) {
    const double h = copysign(ldexp(longest, -halvings), reach);
    for (size_t i = 0; i < n; ++i)
      ahead[i] = u[i] + (scalar)h * rates[i];
    found = find_undefined(solver, t + h, ahead, n, other);
  }
  const size_t culprit = found.count > 0 ? found.first : fastest;
  if (found.count > 0 || highest > 0) {
    report(outcome, "culprit", (double)culprit);
    report(outcome, "culprit_size", modulus(u[culprit]));
    report(outcome, "undefined", (double)found.count);
  }
  free(rates);
}
