/* @needs operators slow kernel */
/* @gives meet_constraints */
/* ---- MERB: making a state meet its constraints ----
 *
 * Newton's method moves only the unknowns that the constraints determine. It shortens a move until
 * the next, by the same Jacobian, is smaller (Deuflhard's test of monotonicity). */

enum { MOST_NEWTON_STEPS = 50, MOST_DAMPINGS = 30 };

/* `move` holds F, and becomes Newton's move. Returns its size in tolerances at u. */
static double newton_move(merk_solver *solver, const scalar *u, scalar *move) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    move[i] = is_constraint(i) ? VANISHING_TAU * move[i] : 0;
  solve_system(solver, move);
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    move[i] = is_constraint(i) ? move[i] : 0;
    const real size = magnitude(u[i]) + magnitude(move[i]);
    worst =
        worse(worst, magnitude(move[i]) - 8 * REAL_EPSILON * size, tolerance_of(solver, i, size));
  }
  return (double)worst;
}

/* Moves y along `move`, which is of that size. Returns whether any part of it helps. */
static int follow_newton(merk_solver *solver, const scalar *move, double size, scalar *y) {
  for (int k = 0; k < MOST_DAMPINGS; ++k) {
    const real share = (real)ldexp(1, -k);
    for (size_t i = 0; i < dimension_of(solver); ++i)
      y[i] = solver->base[i] + share * move[i];
    (void)call_slow(solver, solver->base_time, y, solver->remainder);
    (void)newton_move(solver, y, solver->remainder);
    const double next = largest_component(solver, solver->remainder);
    if (all_finite(solver, solver->remainder) &&
        (size < 1 || next < largest_component(solver, move)))
      return 1;
  }
  return 0;
}

/* A run that goes on is left as it is, unless a constraint has jumped. After an error, so is u. */
static int meet_constraints(merk_solver *solver, double t, scalar *u) {
  const int goes_on = solver->run.valid && solver->run.t == t;
  scalar *const y = solver->inside, *const move = solver->image;
  copy_state(solver, y, u);
  for (int k = 0; k < MOST_NEWTON_STEPS; ++k) {
    int status = take_tangent(solver, t, y);
    if (status == MERK_OK)
      status = fast_renew(solver);
    if (status != MERK_OK)
      return status;
    if (!mass_is_regular(solver))
      break;
    copy_state(solver, move, solver->slow);
    const double size = newton_move(solver, y, move);
    if (size < 1 && k == 0 && goes_on)
      return MERK_OK;
    if (!follow_newton(solver, move, size, y))
      break;
    if (size < 1) {
      copy_state(solver, u, y);
      return MERK_OK;
    }
  }
  return MERK_ERROR_SINGULAR;
}
