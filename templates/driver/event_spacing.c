/* @needs space family */
/* ---- How closely to watch for events ----
 *
 * Sixteen times in a radian of L's fastest mode would always do. But a mode that moves at rate w
 * has an amplitude of at most |y^(k)| / w^k, so the state's own derivatives show which modes are
 * too small to matter. */

/* @scratch pace: odd even y */

enum { CHECKS_IN_A_STEP = 16, CHECKS_IN_A_RADIAN = 16, CHECKS_FOR_A_PACE = 8 };

/* Turns derivative k of y at s into the next, by y' = L y + p. */
static void differentiate(merk_solver *solver, const trajectory *path, double s, int k,
                          const scalar *from, scalar *to) {
  const int index = piece_at(solver, s);
  const double along = s - method_of(solver).piece_origins[index];
  apply_linear(solver, from, to);
  for (int d = k; d < method_of(solver).piece_terms; ++d) {
    const scalar *const p = rate_from_space(solver, solver->pieces[index].forcing[d]);
    double weight = pow(along, d - k);
    for (int j = 0; j < k; ++j)
      weight *= (d - j) / path->H;
    for (size_t i = 0; i < dimension_of(solver); ++i)
      to[i] += (real)weight * p[i];
  }
}

/* The checks in a unit of time that miss no swing of y larger than the tolerance, or than a
 * millionth of its size. It ends the kernel's visit to the step, as it takes the scratch. */
static double pace_at(merk_solver *solver, trajectory *path, double s) {
  scalar *const y = solver->pace.y, *const odd = solver->pace.odd, *const even = solver->pace.even;
  const scalar *const state = state_at(solver, path, s);
  if (state != y)
    copy_state(solver, y, state);
  path->visited = 0;
  const double size = largest_component(solver, y), radius = solver->bounds.radius;
  double pace = HUGE_VAL;
  for (int k = 2; k <= 4; k += 2) {
    differentiate(solver, path, s, k - 2, k == 2 ? solved_part(solver, y) : even, odd);
    differentiate(solver, path, s, k - 1, odd, even);
    const double largest = largest_component(solver, even);
    if (k == 2 && largest <= (double)REAL_EPSILON * radius * radius * size && size > 0)
      return sqrt(largest / size) * CHECKS_IN_A_RADIAN; /* it may be all round-off */
    const double swing =
        larger(size_in_tolerances(solver, even, y), 1e6 * largest / (size + DBL_MIN));
    pace = smaller(pow(swing, 1.0 / k), pace);
  }
  return pace;
}

/* From the check at s to the next. *pace is measured anew at every few checks that need it. */
static double event_spacing(merk_solver *solver, trajectory *path, double s, long long check,
                            double *pace) {
  const double length = fabs(path->H), widest = smaller(1.0 / CHECKS_IN_A_STEP, path->spacing);
  const double radian = CHECKS_IN_A_RADIAN * length + DBL_MIN;
  /* A decay that is faster than the time since the step began is over. */
  double spacing = larger(1 / (radian * solver->bounds.radius + DBL_MIN),
                          smaller(s / 8, 1 / (radian * solver->bounds.frequency + DBL_MIN)));
  if (solver->options.max_event_checks > 0) {
    const double capped = 1 / (double)solver->options.max_event_checks;
    if (capped >= widest)
      return capped;
    spacing = larger(spacing, capped);
  }
  if (spacing >= widest)
    return widest;
  /* To measure costs a kernel with micro steps its place, so it is done ever more seldom. */
  if (s == 0 || (check >= CHECKS_FOR_A_PACE && (check & (check - 1)) == 0))
    *pace = pace_at(solver, path, s);
  return smaller(larger(spacing, 1 / (length * *pace + DBL_MIN)), widest);
}
