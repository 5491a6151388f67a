/* ---- Tables: the file's rows, until the caller sets others ---- */

int merk_set_table(merk_solver *solver, const char *name, const double *rows, size_t count) {
  (void)table_value, (void)table_slope; /* the equations need not use both */
  size_t k = 0;
  while (name && k < LOOKUP_COUNT && strcmp(name, TABLE_NAMES[k]) != 0)
    ++k;
  if (!solver || !name || k == LOOKUP_COUNT || !is_table(rows, count))
    return MERK_ERROR_ARGUMENT;
  memmove(solver->lookups, solver->options.tables, sizeof solver->lookups);
  solver->options.tables = solver->lookups;
  solver->lookups[k] = (merk_table){rows, count};
  return derive_entries(solver) ? MERK_OK : MERK_ERROR_OPTION;
}
