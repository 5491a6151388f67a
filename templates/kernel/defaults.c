/* @gives fast_reset fast_restart fast_renew fast_longest_step fast_rung fast_prepare */
/* @gives fast_is_judged fast_judge */
/* All that the driver asks of a kernel, besides take_step(). A kernel's Stepper names functions of
 * its own for those that it needs, and always for this one:
 *
 *   const scalar *fast_state_at(merk_solver *solver, trajectory *path, int k, double along)
 *
 * It gives the vector `along` in s into piece k, good until the next call. Scratch vectors are its
 * own until then, or until path->visited is cleared. */

/* L may have changed: forget all that was learned of it. */
static inline void fast_reset(merk_solver *solver) {
  (void)solver;
}

/* A run begins: forget what steps have taught. Returns a status. */
static inline int fast_restart(merk_solver *solver) {
  (void)solver;
  return MERK_OK;
}

/* L has changed since the last step, as it does with a MERB method. Returns a status. */
static inline int fast_renew(merk_solver *solver) {
  (void)solver;
  return MERK_OK;
}

/* The longest adaptive step that the kernel can serve. */
static inline double fast_longest_step(const merk_solver *solver) {
  (void)solver;
  return HUGE_VAL;
}

/* The step to take in place of `length`, and no longer. */
static inline double fast_rung(const merk_solver *solver, double length) {
  (void)solver;
  return length;
}

/* Gets ready for steps of H. Returns a status. */
static inline int fast_prepare(merk_solver *solver, double H) {
  (void)solver, (void)H;
  return MERK_OK;
}

/* Whether fixed steps must be prepared and judged one by one, as adaptive ones always are. */
static inline int fast_is_judged(const merk_solver *solver) {
  (void)solver;
  return 0;
}

/* Looks at the step in solver->trial. Returns a status, or TAKE_AGAIN. */
static inline int fast_judge(merk_solver *solver, double H) {
  (void)solver, (void)H;
  return MERK_OK;
}
