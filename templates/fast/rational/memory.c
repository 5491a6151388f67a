/* ---- Rational: memory ---- */

/* Keeps factors for each of the method's lengths and one more, as far as 256 MB allow, and at least
 * for one length with the largest set. Pages that a run does not need are never touched. */
static void reserve_rational(merk_solver *solver, arena *memory) {
  rational_state *const kernel = &solver->rational;
  const size_t n = dimension_of(solver);
  const double affordable = 256e6 / (double)sizeof(factor_row) / (double)n;
  const int wanted = (FAST_LENGTHS + 1) * group_count(FINE_POLE_COUNT);
  kernel->factor_count = (int)larger(smaller(wanted, affordable), group_count(MOST_POLES));
  for (int k = 0; k < kernel->factor_count; ++k) {
    kernel->factors[k].rows = reserve_uncleared(memory, n, sizeof(factor_row));
    kernel->factors[k].index = reserve_uncleared(memory, n, sizeof(size_t));
  }
  kernel->band.entries = reserve_uncleared(memory, n, BAND_WIDTH * sizeof(wide));
  kernel->band.repeats = reserve_uncleared(memory, n, 1);
#if WITH_BAND_ORDER
  kernel->band.component = reserve_uncleared(memory, n, sizeof(size_t));
  kernel->band.row = reserve_uncleared(memory, n, sizeof(size_t));
#endif
  kernel->scale = reserve_uncleared(memory, n, sizeof(double));
  kernel->solution = reserve_uncleared(memory, n, sizeof(per_pole));
  kernel->correction = reserve_uncleared(memory, n, sizeof(per_pole));
  kernel->total = reserve_uncleared(memory, n, sizeof(wide));
  kernel->slope = reserve_state(solver, memory);
  kernel->ahead = reserve_state(solver, memory);
  kernel->least_intervals = 1;
}
