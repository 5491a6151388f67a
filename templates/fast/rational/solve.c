/* @needs operators */
/* ---- Rational: a fast problem ---- */

/* One interval of y' = L y + sum of forcing[k] s^k, from s over `length`, in the unit of H. */
typedef struct {
  const scalar *start, *const *forcing;
  int terms;
  double s, length;
  const scalar *slope; /* L start + forcing[0], to solve for the change in y; else NULL */
} fast_interval;

/* Gets ready for fast problems that start from y with this forcing. Errors are in proportion to
 * what is solved for: the change in y, or y if that is smaller. */
static void find_first_slope(merk_solver *solver, const scalar *y, const scalar *forcing) {
  rational_state *const kernel = &solver->rational;
  const size_t n = kernel->refinements == 0 && kernel->intervals == 1 ? dimension_of(solver) : 0;
  const band_matrix band = solver->system;
  scalar *const restrict slope = kernel->slope;
  double size = 0, rate = 0;
  for (size_t i = 0; i < n; ++i) {
    const wide *const row = band_row(&band, i);
    const size_t own = component_of(&band, i);
    wide sum = row[0] * (wide)y[own];
    for (int k = 1; k <= BAND_REACH; ++k)
      sum += row[-k] * ((wide)y[component_of(&band, row_beside(i, -k, n))] - (wide)y[own]) +
             row[k] * ((wide)y[component_of(&band, row_beside(i, k, n))] - (wide)y[own]);
    slope[own] = (scalar)(sum + (wide)forcing[own]);
    size = larger(size, (double)magnitude(y[own]));
    rate = larger(rate, (double)magnitude(slope[own]));
  }
  kernel->start_size = n > 0 ? larger(kernel->start_size, size) : HUGE_VAL;
  kernel->slow_time = size / larger(rate, DBL_MIN);
}

/* The Laplace transform of the interval's start and forcing at each pole, times its weight. */
static right_side transform_at(const fast_interval *part, pole_group group, double tau) {
  const per_shift inverse = quotient(1, group.place);
  right_side b = {.count = part->terms};
  per_shift power = ALL_ZERO; /* the transform of s^k */
  for (int k = 0; k < part->terms; ++k) {
    power =
        times(inverse, plus_scaled(scaled(pow(part->s, k), group.weight), k * part->length, power));
    b.vectors[k] = part->forcing[k];
    b.factors[k] = power;
  }
  if (part->slope) {
    b.vectors[0] = part->slope;
  } else {
    b.vectors[b.count] = part->start;
    b.factors[b.count++] = scaled(1 / tau, group.weight);
  }
  return b;
}

static void solve_interval(merk_solver *solver, double H, const fast_interval *part,
                           scalar *result) {
  const rational_state *const kernel = &solver->rational;
  const double tau = part->length * H;
  const factorisation *const factors = factors_for(solver, tau);
  const int groups = group_count(kernel->set->count);
  for (int k = 0; k < groups; ++k) {
    const pole_group group = group_of(kernel->set, k);
    const right_side b = transform_at(part, group, tau);
    shift_sum sum = {.earlier = k > 0 ? kernel->total : NULL, .total = kernel->total};
    sum.base = part->slope ? part->start : NULL;
    sum.result = k == groups - 1 ? result : NULL;
    solve_factored(solver, factors[k], group.place, kernel->refinements, &b, &sum);
  }
}

static void solve_by_poles(merk_solver *solver, double H, const scalar *start,
                           const scalar *const *forcing, int terms, const fast_target *targets,
                           int count) {
  rational_state *const kernel = &solver->rational;
  for (int k = 0; k < count; ++k) {
    const fast_target target = targets[k];
    const double time = fabs(target.s * H);
    const long intervals = target.y && time > 1e-200 ? (long)ceil(target.s * kernel->intervals) : 0;
    if (target.y && intervals == 0)
      copy_state(solver, target.y, start);
    fast_interval part = {.start = start, .forcing = forcing, .terms = terms};
    part.slope = time < kernel->slow_time && intervals == 1 ? kernel->slope : NULL;
    for (long done = 0; done < intervals; ++done) {
      scalar *const result = (intervals - done) % 2 ? target.y : kernel->ahead;
      part.length = target.s / (double)intervals;
      part.s = (double)done * part.length;
      solve_interval(solver, H, &part, result);
      part.start = result;
    }
    solver->stats.fast_evals += intervals * (1 + kernel->refinements);
  }
}

/* @scratch pole_visit: y */

static const scalar *rational_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  const fast_target target = {.s = along, .y = solver->pole_visit.y};
  find_first_slope(solver, problem->start, problem->forcing[0]);
  solve_by_poles(solver, path->H, problem->start, problem->forcing, method_of(solver).piece_terms,
                 &target, 1);
  return target.y;
}
