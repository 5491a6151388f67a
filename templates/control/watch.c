/* ---- Control: holding a step back where its error says too little of what is to come ----
 *
 * Each watch sees a step, and returns the longest next one that it allows if that was `taken`. */

/* An N that is quiet, or has just changed sharply, may act on only part of each orbit of L, as a
 * contact does. So the steps do not outgrow an orbit until they have been round it once. */
static inline figure watch_orbit(controller *control, truth taken, figure length,
                                 figure frequency) {
  const figure turn = length * frequency;
  const truth is_plain = control->is_first & (control->saw_nothing == 0);
  const truth begins =
      (turn < WATCHING_STEP / 4) & (control->saw_nothing | (control->rejections > 0));
  const figure watched = control->watched_turn + choose(is_plain, WATCHED_TURN, turn);
  control->watched_turn = choose(taken, choose(begins, 0, watched), control->watched_turn);
  return choose(control->watched_turn < WATCHED_TURN, WATCHING_STEP / (frequency + DBL_MIN),
                HUGE_VAL);
}

/* An N that has acted and fallen quiet may act again: one in C at any time, and the remainder of a
 * linearised step where a drift frees what a stiff L has pinned. Steps
 * that grew at the usual rate would pass over that. They may reach a part of the longest lull so
 * far, or the length of any step in which N has acted. */
static inline figure watch_lull(controller *control, truth taken, figure length, figure error) {
  const truth acts = taken & ((control->rejections > 0) | (error > QUIET_ERROR));
  const truth holds = control->has_acted & ((acts == 0) | (control->lull > 0));
  control->has_acted |= acts;
  control->lull = choose(acts, 0, control->lull + choose(taken, length, 0));
  control->lull_step =
      larger(control->lull_step, choose(acts, length, control->lull * (1.0 / STEPS_IN_A_LULL)));
  return choose(holds, control->lull_step, HUGE_VAL);
}
