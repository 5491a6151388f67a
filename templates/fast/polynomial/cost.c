/* About the products in each fast problem of a step of H. */
static double products_of_work(merk_solver *solver, double H) {
  const series_lessons *const known = &solver->lessons;
  if (prepare_series(solver, H) != MERK_OK)
    return HUGE_VAL;
  return products_for(solver, known->is_surveyed ? known->surveyed : known->guessed, 0.7 * fabs(H));
}
