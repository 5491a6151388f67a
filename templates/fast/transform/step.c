/* ---- Transform: into a step, out of it, and inside it ---- */

static void reserve_step(merk_solver *solver, arena *memory) {
  const int adapts = solver->options.step == 0;
  solver->start_modes = reserve_modes(solver, memory);
  solver->end_modes = reserve_modes(solver, memory);
  solver->slow_modes = reserve_modes(solver, memory);
  solver->inner_modes = reserve_modes(solver, memory);
  for (int k = 0; k < KEPT_VECTORS; ++k)
    solver->kept[k] = reserve_modes(solver, memory);
  solver->witness_modes = adapts ? reserve_modes(solver, memory) : NULL;
  solver->mismatch_modes = adapts ? reserve_modes(solver, memory) : NULL;
  solver->spare_modes = adapts ? reserve_modes(solver, memory) : NULL;
  solver->trial = reserve_state(solver, memory);
  for (int k = 0; k < 3; ++k)
    solver->spare[k] = reserve_state(solver, memory);
  for (int k = 0; k < method_of(solver).piece_count && solver->options.event_count > 0; ++k)
    for (int d = 0; d < method_of(solver).piece_terms; ++d) {
      const scalar *const values = reserve_state(solver, memory);
      if (solver->pieces)
        solver->pieces[k].forcing[d] = values;
    }
}

/* out = the unscaled modes of N(t, U). `values` are those of U, or NULL. */
static int evaluate_modes(merk_solver *solver, double t, const mode *U, const scalar *values,
                          mode *out) {
#if WITH_SLOW_IN_MODES
  const int status = count_slow(solver);
  if (status == MERK_OK)
    slow_in_modes(solver, confined(solver, t), U, values, out);
#else
  if (!values)
    to_points(solver, U, solver->trial);
  const int status = evaluate_slow(solver, t, values ? values : solver->trial, solver->spare[0]);
  if (status == MERK_OK)
    to_modes(solver, solver->spare[0], out);
#endif
  return status;
}

static inline void swap_modes(mode **a, mode **b) {
  mode *const held = *a;
  *a = *b;
  *b = held;
}

static int forget_witness(merk_solver *solver) {
  solver->witness_time = HUGE_VAL;
  return MERK_OK;
}

/* Finds the modes of u and of N(t, u). If u is the last step's result, they may be at hand. */
static int begin_in_modes(merk_solver *solver, double t, const scalar *u) {
  const int goes_on =
      solver->knows_end && memcmp(u, solver->trial, dimension_of(solver) * sizeof(scalar)) == 0;
  const int knows_slow = goes_on && solver->past.knows_slow && solver->witness_time == t;
  solver->knows_end = 0;
  forget_witness(solver);
  if (goes_on) {
    swap_modes(&solver->start_modes, &solver->end_modes);
  } else {
    to_modes(solver, u, solver->start_modes);
    scale_modes(solver, solver->start_modes, 1, solver->start_modes);
  }
  if (!knows_slow)
    return evaluate_modes(solver, t, solver->start_modes, u, solver->slow_modes);
  swap_modes(&solver->slow_modes, &solver->witness_modes);
  return MERK_OK;
}

/* The search for events reads each piece's forcing at the points. */
static void show_forcings(merk_solver *solver) {
  for (int k = 0; k < method_of(solver).piece_count; ++k)
    for (int d = 0; d < method_of(solver).piece_terms; ++d) {
      for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
        for (size_t line = 0; line < COUPLED_FIELDS * base->lines; ++line) {
          const size_t first = base->first_mode + line * base->pitch;
          for (size_t i = first; i < first + base->length; ++i)
            solver->inner_modes[i] = (real)base->scale * piece_forcing(solver, k, d, i);
        }
      to_points(solver, solver->inner_modes, (scalar *)solver->pieces[k].forcing[d]);
    }
}

static int end_in_modes(merk_solver *solver, scalar *next, int keep) {
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  make_real(solver, solver->end_modes);
#endif
  to_points(solver, solver->end_modes, solver->trial);
  if ((keep & KEEP_TRAJECTORY) && solver->options.event_count > 0)
    show_forcings(solver);
  const int status = deliver(solver, solver->trial, next);
  solver->knows_end = status == MERK_OK;
  return status;
}

static const scalar *state_from_modes(merk_solver *solver, trajectory *path, int k, double along) {
  /* It is no less accurate than the step's own tables. */
  (void)fill_table(solver, along > 0 ? path->H : 0, along, solver->inside);
  solve_piece(solver, k, solver->inside, solver->inner_modes);
  to_points(solver, solver->inner_modes, solver->spare[2]);
  return solver->spare[2];
}
