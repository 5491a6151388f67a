/* @gives steps_along next_equal_steps first_equal_steps count_micro_steps */
/* ---- Micro steps along the legs ---- */

/* A fast problem takes steps of span / ceil(span m). One that would pass a node ends there. */
static micro_steps steps_along(const leg *way, int m) {
  const fraction above = way->span_above, share = way->share;
  const long long steps = (above.numerator * m + above.denominator - 1) / above.denominator;
  const long long covered = share.numerator * steps;
  const double part = (double)(covered % share.denominator) / (double)share.denominator;
  micro_steps result;
  result.s = way->offset;
  result.h = way->scaled_span / (double)(above.denominator * steps);
  result.count = covered / share.denominator;
  result.rest = (part + way->excess * (double)steps) * result.h;
  return result;
}

/* A leg's micro steps are equal, but for a short one at its end: these two go through both kinds.
 */
static inline micro_steps next_equal_steps(micro_steps steps) {
  const micro_steps cut = {steps.s + (double)steps.count * steps.h, steps.rest, steps.rest > 0, 0};
  return cut;
}

static inline micro_steps first_equal_steps(micro_steps steps) {
  return steps.count > 0 ? steps : next_equal_steps(steps);
}

static void schedule(merk_solver *solver, int m) {
  micro_state *const micro = &solver->micro;
  if (m == micro->m)
    return;
  micro->m = m;
  micro->cost[0] = micro->cost[1] = 0;
  for (int k = 0; k < micro->scheme.leg_count; ++k) {
    const leg *const way = &micro->scheme.legs[k];
    const micro_steps steps = solver->leg_steps[k] = steps_along(way, m);
    micro->cost[way->estimates] +=
        (steps.count + (steps.rest > 0)) * micro->scheme.inner[way->inner].stages;
  }
}

static inline void count_micro_steps(merk_solver *solver, int keep) {
  solver->stats.fast_evals += solver->micro.cost[0];
  if (keep & KEEP_ESTIMATE)
    solver->stats.fast_evals += solver->micro.cost[1];
}
