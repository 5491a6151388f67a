/* @needs operators */
/* ---- Polynomial: finding a good interval from products with L ---- */

enum { RADIUS_ITERATIONS = 32, PROBE_LEVELS = 6 };

#define RADIUS_MARGIN 1.15 /* for what the power iteration has not reached */

/* Segments hand their ends on in two vectors, by turns. */
static scalar *free_relay(const merk_solver *solver, const series_problem *problem) {
  return solver->relays[problem->start == solver->relays[0]];
}

static void fill_with_noise(const merk_solver *solver, scalar *x) {
#if WITH_FAST_CALLBACK
  const size_t first = solver->options.first_index;
#else
  const size_t first = 0;
#endif
  for (size_t i = 0; i < dimension_of(solver); ++i)
    x[i] = noise_at(first + i);
}

/* The modulus of the leading eigenvalue, by power iteration from terms[0]; 0 if none shows. */
static double leading_modulus(merk_solver *solver) {
  const size_t n = dimension_of(solver);
  scalar *const x = solver->terms[0], *const product = solver->terms[1];
  double log_growth = 0;
  copy_state(solver, product, x);
  for (int k = 0; k <= RADIUS_ITERATIONS; ++k) {
    const double size = largest_anywhere(solver, largest_in(n, product, 0));
    if (!(size > 0 && size <= DBL_MAX))
      return 0;
    log_growth += 2 * k > RADIUS_ITERATIONS ? log(size) : 0;
    for (size_t i = 0; i < n; ++i)
      x[i] = product[i] / (real)size;
    apply_linear(solver, x, product);
    ++solver->stats.fast_evals;
  }
  return exp(2 * log_growth / RADIUS_ITERATIONS);
}

/* The capacity of the smallest ellipse that holds the spectrum and has its foci at the interval's
 * ends. The length of a series is in proportion to it. */
static double probe_interval(merk_solver *solver, const series_problem *probe, interval along) {
  recurrence series = recurrence_for(probe, along);
  const pass_plan plan = {.count = PROBE_LEVELS};
  const double early = extend_series(solver, &series, plan).term;
  const double late = extend_series(solver, &series, plan).term;
  const double growth = late > early ? pow(late / early, 1.0 / PROBE_LEVELS) : 1;
  return late <= DBL_MAX ? growth * half_length_of(along) / 2 : HUGE_VAL;
}

/* The best interval of this radius. It borrows the vector that awaits the problem's last value. */
static interval best_interval(merk_solver *solver, const series_problem *problem, double radius) {
  scalar *const noise = free_relay(solver, problem);
  scalar *const zero = problem->values[problem->count - 1];
  const scalar *const forcing[] = {zero};
  const series_problem probe = {.H = problem->H, .start = noise, .terms = 1, .forcing = forcing};
  interval best = {ALONG_DECAY, radius};
  double least = HUGE_VAL;
  clear_state(solver, zero);
  fill_with_noise(solver, noise);
  /* No interval has a capacity below a quarter of the radius. */
  for (int kind = 0; kind < INTERVAL_KINDS && radius > 0 && least > 0.3 * radius; ++kind) {
    const interval along = {(interval_kind)kind, radius};
    const double capacity = probe_interval(solver, &probe, along);
    if (capacity < least) {
      least = capacity;
      best = along;
    }
  }
  return best;
}

/* Holds the guess against L itself. A bound from a matrix's entries can be far too large, and one
 * for a callback can be anything. */
static interval surveyed_interval(merk_solver *solver, const series_problem *problem) {
  series_lessons *const known = &solver->lessons;
  if (known->is_surveyed)
    return known->surveyed;
  double radius = known->guessed.radius;
  if (!RADIUS_IS_TIGHT) {
    fill_with_noise(solver, solver->terms[0]);
    const double modulus = leading_modulus(solver);
    if (modulus > 1.02 * radius || (modulus > 0 && modulus < 0.7 * radius))
      radius = RADIUS_MARGIN * modulus;
  }
  const int is_real = RADIUS_IS_TIGHT && solver->bounds.imaginary == 0;
  known->is_surveyed = 1;
  known->age = 0;
  return known->surveyed = is_real ? known->guessed : best_interval(solver, problem, radius);
}

/* After a series has failed, its last vector is mostly the mode that was to blame. Returns whether
 * the interval has changed. */
static int revise_interval(merk_solver *solver, const series_problem *problem, interval *along) {
  const double modulus = RADIUS_IS_TIGHT ? 0 : leading_modulus(solver);
  solver->lessons.is_surveyed &= solver->lessons.age == 0;
  interval revised = surveyed_interval(solver, problem);
  if (modulus > 1.001 * revised.radius)
    revised = best_interval(solver, problem, RADIUS_MARGIN * modulus);
  if (revised.kind == along->kind && revised.radius == along->radius)
    return 0;
  solver->lessons.is_revised = 1;
  *along = solver->lessons.guessed = solver->lessons.surveyed = revised;
  return 1;
}
