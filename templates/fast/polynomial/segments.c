/* ---- Polynomial: a fast problem, as a few segments with a series each ---- */

#define MOST_PRODUCTS 1e9 /* in one fast problem */

static double longest_segment(const merk_solver *solver, interval along) {
  const double x = largest_argument(series_capacity(solver), along.kind != ALONG_DECAY);
  return smaller(solver->lessons.longest, x / larger(half_length_of(along), DBL_MIN));
}

/* About how many products a solve over this time takes. */
static double products_for(const merk_solver *solver, interval along, double time) {
  const double segments = larger(1, ceil(time / longest_segment(solver, along)));
  const double x = time / segments * half_length_of(along);
  return segments * (5 + (along.kind == ALONG_DECAY ? sqrt(40 * x) : x + 8 * cbrt(x)));
}

/* The nodes of a problem up to `end`, and then `end` itself, in `relay`, if it is none of them. */
static series_problem segment_of(const series_problem *problem, double end, scalar *relay,
                                 double *nodes, scalar **values) {
  series_problem segment = *problem;
  int count = 0;
  for (; count < problem->count && problem->nodes[count] <= end; ++count) {
    nodes[count] = problem->nodes[count];
    values[count] = problem->values[count];
  }
  if (count == 0 || nodes[count - 1] < end) {
    nodes[count] = end;
    values[count++] = relay;
  }
  segment.count = count;
  segment.nodes = nodes;
  segment.values = values;
  return segment;
}

/* Tries the next of `count` equal segments. If it is good, `rest` then begins at its end. */
static series_verdict solve_segment(merk_solver *solver, series_problem *rest, interval along,
                                    double count) {
  const double last = rest->nodes[rest->count - 1];
  const double end = count > 1 ? rest->origin + (last - rest->origin) / count : last;
  double nodes[SERIES_NODES];
  scalar *values[SERIES_NODES];
  scalar *const relay = free_relay(solver, rest);
  const series_problem segment = segment_of(rest, end, relay, nodes, values);
  series_verdict verdict = try_series(solver, &segment, along, 0);
  if (verdict.was_rough)
    verdict = try_series(solver, &segment, along, 1);
  if (verdict.is_good) {
    const int passed = segment.count - (values[segment.count - 1] == relay);
    rest->origin = end;
    rest->start = values[segment.count - 1];
    rest->count -= passed;
    rest->nodes += passed;
    rest->values += passed;
  }
  return verdict;
}

static interval first_interval(merk_solver *solver, const series_problem *problem) {
  const interval guessed = solver->lessons.guessed;
#if WITH_FAST_CALLBACK
  if (solver->options.spectral_radius > 0)
    return surveyed_interval(solver, problem);
#endif
  return guessed.radius * fabs(problem->H) > WORTH_A_SURVEY ? surveyed_interval(solver, problem)
                                                            : guessed;
}

/* Writes the problem's values. Returns a status. */
static int solve_series(merk_solver *solver, series_problem rest) {
  series_lessons *const known = &solver->lessons;
  if (fabs(rest.H) < DBL_MIN) {
    for (int node = 0; node < rest.count; ++node)
      copy_state(solver, rest.values[node], rest.start);
    return MERK_OK;
  }
  interval along = first_interval(solver, &rest);
  for (int may_revise = 1; rest.count > 0;) {
    const double left = (rest.nodes[rest.count - 1] - rest.origin) * fabs(rest.H);
    if (!(products_for(solver, along, left) <= MOST_PRODUCTS))
      return settle(solver, MERK_ERROR_TOO_STIFF);
    const double count = larger(1, ceil(left / longest_segment(solver, along))),
                 time = left / count;
    const series_verdict verdict = solve_segment(solver, &rest, along, count);
#if WITH_FAST_CALLBACK
    if (verdict.was_small) /* so it did not overflow: a callback wrote a NaN */
      return settle(solver, MERK_ERROR_NOT_FINITE);
#endif
    if (!verdict.is_good && may_revise && revise_interval(solver, &rest, &along))
      continue;
    may_revise &= verdict.is_good;
    if (verdict.is_finite || time * along.radius > 4) {
      if (verdict.factor < 1 || time * verdict.factor > known->longest)
        known->longest = time * verdict.factor;
    } else if (time * along.radius < 2) {
      along.radius = 3 / time; /* on a shorter interval the terms are far larger than their sum */
    } else {
      known->longest = HUGE_VAL; /* the data were to blame */
      return settle(solver, MERK_ERROR_NOT_FINITE);
    }
  }
  return MERK_OK;
}

/* Solves y' = L y + sum_k forcing[k] s^k from `start` at s = 0, for the values at `count` nodes. */
static int solve_by_series(merk_solver *solver, double H, const scalar *start, int terms,
                           const scalar *const *forcing, int count, const double *nodes,
                           scalar *const *values) {
  return solve_series(solver, (series_problem){.H = H,
                                               .start = start,
                                               .terms = terms,
                                               .forcing = forcing,
                                               .count = count,
                                               .nodes = nodes,
                                               .values = values});
}
