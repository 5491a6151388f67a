/* @gives learn_spectrum */
/* Sets solver->bounds, unless they are known. */
static int learn_spectrum(merk_solver *solver) {
  if (solver->spectrum_known)
    return MERK_OK;
  const spectrum bounds = bound_spectrum(solver);
  const int status = settle(solver, bounds.radius <= DBL_MAX ? MERK_OK : MERK_ERROR_NOT_FINITE);
  if (status != MERK_OK)
    return status;
  solver->bounds = bounds;
#if WITH_REDUCTION
  solver->bounds.radius = largest_anywhere(solver, bounds.radius);
  solver->bounds.imaginary = largest_anywhere(solver, bounds.imaginary);
  solver->bounds.frequency = largest_anywhere(solver, bounds.frequency);
#endif
  solver->spectrum_known = 1;
  return MERK_OK;
}
