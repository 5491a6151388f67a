/* ---- Real solves: the sparse LU, in an order that was found at generation ----
 *
 * The factors go row by row. Each pivot is inverted, and the rest of its row is divided by it. */

/* Each row is spread over its unknowns while the earlier rows are taken from it. */
static int factor_in_order(merk_solver *solver, real tau) {
  scalar *restrict const f = solver->factors, *restrict const row = solver->spread_row;
  memset(f, 0, LU_ENTRIES * sizeof(scalar));
  for (int k = 0; k < L_ENTRIES; ++k)
    f[LU_PLACES[k]] = -tau * solver->entries[k];
#if WITH_MASS
  for (size_t k = 0; k < MASS_STARTS[dimension_of(solver)]; ++k)
    f[MASS_PLACES[k]] += mass_entries(solver)[k];
#endif
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const size_t first = LU_STARTS[i], middle = LU_PIVOTS[i], end = LU_STARTS[i + 1];
#if !WITH_MASS
    f[middle] += 1;
#endif
    for (size_t k = first; k < end; ++k)
      row[LU_COLUMNS[k]] = f[k];
    for (size_t k = first; k < middle; ++k) {
      const size_t above = LU_TURNS[LU_COLUMNS[k]];
      const scalar factor = f[k] = row[LU_COLUMNS[k]];
      for (size_t j = LU_PIVOTS[above] + 1U; j < LU_STARTS[above + 1]; ++j)
        row[LU_COLUMNS[j]] -= multiplied(factor, f[j]);
    }
    if (!is_sound_pivot(row[LU_UNKNOWNS[i]], expected_pivot(solver, LU_UNKNOWNS[i], tau)))
      return 0;
    const scalar inverse = f[middle] = 1 / row[LU_UNKNOWNS[i]];
    for (size_t k = middle + 1; k < end; ++k)
      f[k] = multiplied(inverse, row[LU_COLUMNS[k]]);
  }
  return 1;
}
