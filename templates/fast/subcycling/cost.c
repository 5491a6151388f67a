/* About the m that a step of H would take. To measure its error costs as much as three more. */
static double substeps_of_work(merk_solver *solver, double H) {
  const int given = solver->options.substeps;
  const double m = given ? given : ceil(fabs(H) / solver->micro.accurate);
  return given && !solver->past.adapts ? m : m + 3;
}
