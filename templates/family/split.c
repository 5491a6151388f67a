/* @needs space kernel */
/* @gives begin_family begin_step evaluate_slow learn_slow first_slow solved_part whole_state */
/* @gives meet_constraints apply_given_linear pinned_error unseen_error */
/* ---- The family of a method: MERK and MIS, which take L and N as they are given ----
 *
 * These functions are all that the driver knows of a family. */

/* A run begins. Returns a status, as all of type int do. */
static inline int begin_family(merk_solver *solver) {
  return fast_restart(solver);
}

/* Moves u onto the problem's constraints, where it has any. */
static inline int meet_constraints(merk_solver *solver, double t, const scalar *u) {
  (void)solver, (void)t, (void)u;
  return MERK_OK;
}

/* Sets solver->start, for all tries of the step from (t, u). No shorter step cures its errors. */
static inline int begin_step(merk_solver *solver, double t, const scalar *u) {
  (void)t;
  solver->start = enter_space(solver, u);
  return MERK_OK;
}

/* out = N at a value y of the fast problems. */
static inline int evaluate_slow(merk_solver *solver, double t, const scalar *y, scalar *out) {
  const int status = count_slow(solver);
  return status == MERK_OK ? slow_in_space(solver, confined(solver, t), y, out) : status;
}

/* Sets solver->slow, unless it is known. */
static inline int learn_slow(merk_solver *solver, double t) {
  const int status =
      solver->run.knows_slow ? MERK_OK : evaluate_slow(solver, t, solver->start, solver->slow);
  solver->run.knows_slow = status == MERK_OK;
  return status;
}

/* out = N where a step starts, which an adaptive run has at hand. */
static inline int first_slow(merk_solver *solver, double t, const scalar *y, scalar *out,
                             int keep) {
  if (!(keep & KEEP_ESTIMATE))
    return evaluate_slow(solver, t, y, out);
  if (out != solver->slow)
    copy_vector(solver, out, solver->slow);
  return MERK_OK;
}

/* The part of a state that the fast problems solve for, and the state from that part. Both are at
 * the points, and good until the next call of either. */
static inline const scalar *solved_part(merk_solver *solver, const scalar *u) {
  (void)solver;
  return u;
}

static inline const scalar *whole_state(merk_solver *solver, const scalar *y) {
  (void)solver;
  return y;
}

/* out = L u, for the caller. */
static inline void apply_given_linear(merk_solver *solver, const scalar *u, scalar *out) {
  apply_linear(solver, u, out);
}

/* The error, in tolerances, that a small correction of the new u may hide. */
static inline double pinned_error(merk_solver *solver, double H, const scalar *u,
                                  const scalar *correction, double size) {
  (void)solver, (void)H, (void)u, (void)correction, (void)size;
  return 0;
}

/* The error, in tolerances, that no difference within the step can show. */
static inline double unseen_error(merk_solver *solver, double H, const scalar *u) {
  (void)solver, (void)H, (void)u;
  return 0;
}
