/* @gives take_in_system */
/* ---- Real solves: taking in the entries of a sparse L ---- */

/* Four maxima side by side do not wait for each other. */
static inline double take_in_system(merk_solver *solver) {
  const scalar *const entries = solver->entries = gather_entries(solver);
  double largest[4] = {0};
  for (int k = 0; k < L_ENTRIES; k += 4)
    for (int j = 0; j < 4; ++j)
      largest[j] =
          k + j < L_ENTRIES ? larger(largest[j], (double)magnitude(entries[k + j])) : largest[j];
  return 2 * larger(larger(largest[0], largest[1]), larger(largest[2], largest[3]));
}
