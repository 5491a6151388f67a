
/* ---- For the Python wrapper ---- */

/* The wrapper that was generated with this file holds the same. */
const char *merk_python_fingerprint(void) {
  /* @fingerprint */
}

#if WITH_EVENTS
/* Makes the next call a first one, which fires the events at its start. `listener` hears of each of
 * the file's events that fires. */
void merk_python_listen(merk_solver *solver, void (*listener)(size_t, double, void *)) {
  solver->agenda.has_started = 0;
  solver->agenda.listener = listener;
}

#endif
/* `poll` runs after so many calls of N. It returns how many to wait for next, or -1 to stop. */
void merk_python_watch(merk_solver *solver, int (*poll)(void *), int calls) {
  solver->poll = poll;
  solver->calls_before_poll = calls;
}
