/* @needs operators */
/* ---- Polynomial: what the driver asks ---- */

static void reset_series(merk_solver *solver) {
  solver->lessons.direction = 0;
}

/* Only what depends on L alone outlasts a run. */
static int restart_series(merk_solver *solver) {
  solver->lessons.longest = HUGE_VAL;
  if (solver->lessons.is_revised || solver->lessons.age > 0)
    reset_series(solver);
  return MERK_OK;
}

static int prepare_series(merk_solver *solver, double H) {
  series_lessons *const known = &solver->lessons;
  const int status = learn_spectrum(solver);
  const double bound = solver->bounds.radius;
  if (status != MERK_OK || (known->direction * H > 0 && known->bound == bound))
    return status;
  if (known->direction * H > 0 && known->bound > 0 && ++known->age < OLDEST_SURVEY) {
    /* An L that changes at every step mostly keeps the shape of its spectrum. */
    known->surveyed.radius *= bound / known->bound;
    known->longest *= known->bound / larger(bound, DBL_MIN);
  } else {
    *known = (series_lessons){.direction = copysign(1, H), .longest = HUGE_VAL};
  }
  known->bound = known->guessed.radius = bound;
  known->guessed.kind = solver->bounds.imaginary > 0.75 * bound ? ALONG_TURNING : ALONG_DECAY;
  return MERK_OK;
}

/* An adaptive step stays well short of what solve_series() would refuse. */
static double longest_series_step(const merk_solver *solver) {
  const series_lessons *const known = &solver->lessons;
  const interval along = known->is_surveyed ? known->surveyed : known->guessed;
  return known->direction == 0 ? HUGE_VAL : 1e3 * longest_segment(solver, along);
}

/* @scratch series_visit: first second */

/* It goes on from the later of the last two places that is not past `along`. The search for an
 * event thus stays between its last two checks. */
static const scalar *series_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  series_place *const places = solver->places;
  series_place from = {k, 0, solver->pieces[k].start};
  int free = 0;
  for (int j = 0; j < 2; ++j) {
    if (!path->visited)
      places[j].piece = -1;
    if (places[j].piece == k && places[j].along <= along && places[j].along > from.along) {
      from = places[j];
      free = !j;
    }
  }
  if (along - from.along <= DBL_EPSILON * along)
    return from.state;

  /* Output must not change the steps. */
  const series_lessons known = solver->lessons;
  const long long products = solver->stats.fast_evals;
  scalar *const state = free ? solver->series_visit.second : solver->series_visit.first;
  const series_problem problem = {.H = path->H,
                                  .origin = from.along,
                                  .start = from.state,
                                  .terms = PIECE_TERMS[k],
                                  .forcing = solver->pieces[k].forcing,
                                  .count = 1,
                                  .nodes = &along,
                                  .values = &state};
  if (solve_series(solver, problem) != MERK_OK)
    for (size_t i = 0; i < dimension_of(solver); ++i)
      state[i] = (real)NAN;
  solver->lessons = known;
  solver->stats.fast_evals = products;
  places[free] = (series_place){k, along, state};
  return state;
}

/* About the products in each fast problem of a step of H. */
static double products_of_work(merk_solver *solver, double H) {
  const series_lessons *const known = &solver->lessons;
  if (prepare_series(solver, H) != MERK_OK)
    return HUGE_VAL;
  return products_for(solver, known->is_surveyed ? known->surveyed : known->guessed, 0.7 * fabs(H));
}
