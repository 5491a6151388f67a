/* The solves beyond one that each leg of a step of H takes; endless if it cannot serve L. */
static double further_solves(merk_solver *solver, double H) {
  if (rational_prepare(solver, H) != MERK_OK)
    return HUGE_VAL;
  return solver->rational.intervals * (1 + solver->rational.refinements) - 1;
}
