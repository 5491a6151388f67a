
/* ---- For the Python wrapper ---- */

/* The wrapper that was generated with this file holds the same. */
const char *merk_python_fingerprint(void) {
  /* @fingerprint */
}

/* `poll` runs after so many calls of N. It returns how many to wait for next, or -1 to stop. */
void merk_python_watch(merk_solver *solver, int (*poll)(void *), int calls) {
  solver->poll = poll;
  solver->calls_before_poll = calls;
}
