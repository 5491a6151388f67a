/* ---- Real solves: the entries of a field's L, row by row ---- */

static inline void add_to_listed(merk_solver *solver, size_t row, size_t column, scalar value) {
  for (size_t k = LISTED_STARTS[row]; k < LISTED_STARTS[row + 1]; ++k)
    if (LISTED_COLUMNS[k] == column)
      solver->listed[k] += value;
}

static const scalar *gather_entries(merk_solver *solver) {
  memset(solver->listed, 0, L_ENTRIES * sizeof(scalar));
  /* @listing */
  return solver->listed;
}
