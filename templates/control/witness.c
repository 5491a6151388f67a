/* @gives largest_error blind_share weigh_witness may_be_damped may_be_lucky count_witness */
/* ---- Control: what a witness says of a step ----
 *
 * A step's error is the largest of three estimates.
 *  1. The difference from the embedded solution.
 *  2. H / 6 times the mismatch of the last forcing with the witness. This sees what comes after the
 *     last node, and N's dependence on t where the last two forcings share their nodes. L's decay
 *     lessens it, but not L's oscillation, with which N might turn.
 *  3. Where L turns, the part of 2 that is as large as N's whole variation. The step is blind to
 *     such an N, and its errors may all have one sign; so the k-th blind step is allowed 1 / k. */

static inline figure largest_error(step_error error) {
  return larger(larger(error.embedded, error.mismatch), error.blind);
}

/* The part of a mismatch that the step is blind to: all of it, where N varies by no more. */
static inline figure blind_share(figure mismatch, figure variation) {
  return mismatch / (DBL_MIN + larger(mismatch, variation));
}

/* Estimates 2 and 3 with no regard to L's decay, from the sizes of the mismatch and its blind part.
 */
static inline step_error weigh_witness(const controller *control, figure length, figure mismatch,
                                       figure blind) {
  const figure weight = MISMATCH_WEIGHT * length;
  return (step_error){.mismatch = weight * mismatch,
                      .blind = weight * blind * (1 + control->blind_steps)};
}

/* Whether L's decay over a step, in e-foldings, could change the verdict on it. */
static inline truth may_be_damped(step_error so_far, step_error seen, figure decay) {
  return (decay > LEAST_DECAY) &
         (larger(seen.mismatch, seen.blind) > larger(so_far.embedded, 1e-3));
}

/* Where L goes round many times in a step, some lengths put all nodes at one phase of an N that
 * turns with it. Such a step looks far better than the last, and needs the witnesses of a first
 * one. */
static inline truth may_be_lucky(const controller *control, step_error error, figure length,
                                 figure frequency) {
  const figure expected = control->blind_rate * length * (1 + control->blind_steps);
  return (length * frequency > WATCHED_TURN) & (expected > 1.0 / LUCKY_FALL) &
         (expected > LUCKY_FALL * error.blind) & (largest_error(error) <= 1);
}

/* Raises the estimates to the part `left` of what a witness has shown. */
static inline void count_witness(step_error *error, step_error seen, figure left) {
  error->mismatch = larger(left * seen.mismatch, error->mismatch);
  error->blind = larger(left * seen.blind, error->blind);
}
