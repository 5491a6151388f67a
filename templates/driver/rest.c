/* @needs slow space */
/* ---- Components at rest ----
 *
 * Where L u and N cancel exactly, a step still rounds them apart, and an unstable state would grow
 * from that. So a component that starts at rest is put back after each step, for as long as its
 * rate is still zero with it put back. Only formulas are asked, as a call of those has no other
 * effect. */

/* @scratch rest: state fast slow */

/* Marks the components of rest.state that rest, by leaving their L u in rest.fast, and 0 elsewhere.
 * Without L u, there is nothing to round apart. */
static void mark_rest(merk_solver *solver, double t) {
  scalar *const fast = solver->rest.fast, *const slow = solver->rest.slow;
  apply_linear(solver, solver->rest.state, fast);
  (void)call_slow(solver, confined(solver, t), solver->rest.state, slow);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    fast[i] = fast[i] + slow[i] == 0 ? fast[i] : 0;
}

/* Finds those that rest where a run begins. */
static void find_rest(merk_solver *solver, double t, const scalar *u) {
  solver->run.resting = 0;
  if (!solver->is_resting)
    return;
  copy_state(solver, solver->rest.state, u);
  mark_rest(solver, t);
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    solver->is_resting[i] = solver->rest.fast[i] != 0;
    solver->run.resting += solver->is_resting[i];
  }
}

/* Keeps those that still rest at t, and leaves the new state with them put back in rest.state. Each
 * that wakes may wake others; after a few rounds of that, all are taken to be awake. */
static void confirm_rest(merk_solver *solver, double t, const scalar *u) {
  enum { MOST_ROUNDS = 4 };
  size_t before = 0;
  for (int round = 0; solver->run.resting != before; ++round) {
    for (size_t i = 0; i < dimension_of(solver); ++i)
      solver->rest.state[i] = solver->is_resting[i] ? u[i] : solver->trial[i];
    mark_rest(solver, t);
    before = solver->run.resting;
    solver->run.resting = 0;
    for (size_t i = 0; i < dimension_of(solver) && round < MOST_ROUNDS; ++i) {
      solver->is_resting[i] &= solver->rest.fast[i] != 0;
      solver->run.resting += solver->is_resting[i];
    }
    before = solver->run.resting > 0 ? before : 0;
  }
}

/* Puts them back in the step from u to t, unless they have moved by more than the tolerance.
 * Returns by how many tolerances they have. */
static double keep_rest(merk_solver *solver, double t, const scalar *u) {
  if (solver->run.resting > 0)
    confirm_rest(solver, t, u);
  if (solver->run.resting == 0)
    return 0;
  const double moved = distance(solver, solver->rest.state, solver->trial, u, 0);
  if (moved <= 1) {
    into_space(solver, solver->rest.state, solver->result);
    copy_state(solver, solver->trial, solver->rest.state);
  }
  return moved;
}
