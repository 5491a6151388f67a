/* @needs operators space kernel */
/* @expects place_workers */
/* @gives derive_entries place_solver */
/* ---- Creating a solver ---- */

/* Gives every array its place. With an arena that only measures, the pointers are all NULL. */
static void lay_out(merk_solver *solver, const merk_options *options, arena *memory) {
  solver->options = *options;
#if WITH_FIXED_SUBSTEPS
  solver->options.substeps = FIXED_SUBSTEPS;
#endif
  solver->threads = THREAD_LIMIT();

  const size_t count = solver->options.event_count += condition_count();
  event_state *const events = &solver->events;
  const method_traits method = method_for(options);
  const int adapts = options->step == 0 && method.embedded_order > 0;
  solver->pieces = reserve(memory, (size_t)method.piece_count, sizeof(piece));
  solver->stops = reserve(memory, options->stop_count, sizeof(double));
  solver->atol = options->atol_vector ? reserve(memory, dimension_of(solver), sizeof(real)) : NULL;
  solver->is_resting = method.has_formulas && !method.linearises
                           ? reserve_uncleared(memory, dimension_of(solver), 1)
                           : NULL;
  events->of = reserve(memory, count, sizeof(event_record));
  events->start = reserve(memory, count, sizeof(double));
  events->left = reserve(memory, count, sizeof(double));
  events->right = reserve(memory, count, sizeof(double));
  events->middle = reserve(memory, count, sizeof(double));
  /* @reserve */
  solver->slow = reserve_vector(solver, memory);
  solver->embedded = adapts ? reserve_vector(solver, memory) : NULL;
  solver->witness = adapts && !method.witness_is_next ? reserve_vector(solver, memory) : NULL;
}

/* Works out all that depends on the parameters. Returns whether every entry of L is finite. */
static int derive_entries(merk_solver *solver) {
#if WITH_PARAMETERS_IN_L
  const merk_parameters *const parameters = &solver->options.parameters;
#endif
  int finite = 1;
  /* @load */
  merk_reset(solver);
  return finite;
}

void merk_reset(merk_solver *solver) {
  if (!solver)
    return;
  solver->spectrum_known = solver->run.valid = 0;
  fast_reset(solver);
}

/* Puts a solver into the arena, all but the entries of L. With an arena that only measures, it uses
 * `measured` and returns NULL. */
static merk_solver *place_solver(merk_solver *measured, const merk_options *given, arena *memory) {
  merk_solver *const made = reserve(memory, 1, sizeof(merk_solver));
  lay_out(made ? made : measured, given, memory);
  if (!made)
    return NULL;
  for (size_t i = 0; given->atol_vector && i < dimension_of(made); ++i)
    made->atol[i] = (real)given->atol_vector[i];
  for (size_t i = 0; given->event_directions && i < given->event_count; ++i)
    made->events.of[i].direction = given->event_directions[i];
  made->events.time = HUGE_VAL;
  copy_stops(made);
  /* Only a fixed step may come with no tolerance, and its automatic m needs one. */
  if (given->rtol == 0 && given->atol == 0 && !given->atol_vector) {
    made->options.rtol = merk_default_options().rtol;
    made->options.atol = merk_default_options().atol;
  }
  return made;
}

/* The same, with all that it has besides. */
static merk_solver *place_all(merk_solver *measured, const merk_options *given, arena *memory) {
  merk_solver *const made = place_solver(measured, given, memory);
#if WITH_BATCH
  place_workers(made ? made : measured, given, memory);
#endif
  return made;
}

size_t merk_memory_size(const merk_options *options) {
  const merk_options given = options ? *options : merk_default_options();
  if (merk_check_options(&given))
    return 0;
  merk_solver measured;
  arena memory = {NULL, 0};
  (void)place_all(&measured, &given, &memory);
  return memory.used == SIZE_MAX ? SIZE_MAX : memory.used + CACHE_LINE;
}

/* What both ways of creating check first. Sets *bytes to the memory needed. */
static int check_creation(merk_solver **solver, const merk_options *options, size_t *bytes) {
  if (!solver)
    return MERK_ERROR_ARGUMENT;
  *solver = NULL;
  *bytes = merk_memory_size(options);
  if (*bytes == 0)
    return MERK_ERROR_OPTION;
  return *bytes == SIZE_MAX ? MERK_ERROR_MEMORY : MERK_OK;
}

static int build_in(merk_solver **solver, const merk_options *options, void *memory) {
  const merk_options given = options ? *options : merk_default_options();
  arena block = {(char *)memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE) % CACHE_LINE, 0};
  merk_solver measured, *const made = place_all(&measured, &given, &block);
  if (!made)
    return MERK_ERROR_MEMORY;
  if (!derive_entries(made))
    return MERK_ERROR_OPTION;
  *solver = made;
  return MERK_OK;
}

int merk_create_in(merk_solver **solver, const merk_options *options, void *memory, size_t bytes) {
  size_t needed = 0;
  const int status = check_creation(solver, options, &needed);
  if (status != MERK_OK)
    return status;
  return memory && bytes >= needed ? build_in(solver, options, memory) : MERK_ERROR_MEMORY;
}

/* Define MERK_NO_HEAP where there is no malloc to link. */
#ifndef MERK_NO_HEAP
int merk_create(merk_solver **solver, const merk_options *options) {
  size_t bytes = 0;
  int status = check_creation(solver, options, &bytes);
  if (status != MERK_OK)
    return status;
  void *const memory = malloc(bytes);
  status = memory ? build_in(solver, options, memory) : MERK_ERROR_MEMORY;
  if (status == MERK_OK)
    (*solver)->allocation = memory;
  else
    free(memory);
  return status;
}

void merk_destroy(merk_solver *solver) {
#if WITH_KLU
  if (solver)
    release_klu(solver);
#endif
  if (solver)
    free(solver->allocation);
}
#endif
#if WITH_PARAMETERS

int merk_set_parameters(merk_solver *solver, const merk_parameters *parameters) {
  if (!solver || !parameters)
    return MERK_ERROR_ARGUMENT;
  if (!parameters_are_finite(parameters))
    return MERK_ERROR_OPTION;
  const merk_parameters before = solver->options.parameters;
  solver->options.parameters = *parameters;
  if (derive_entries(solver))
    return MERK_OK;
  solver->options.parameters = before;
  derive_entries(solver);
  return MERK_ERROR_OPTION;
}
#endif
