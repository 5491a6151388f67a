/* ---- Tables: the file's rows, until the caller sets others ---- */

/* @rows */

static int is_table(const double *rows, size_t count) {
  if (!rows || count == 0 || !isfinite(rows[0]) || !isfinite(rows[1]))
    return 0;
  for (const double *row = rows; row < rows + 2 * (count - 1); row += 2)
    if (!(row[2] > row[0] && isfinite(row[2]) && isfinite((row[3] - row[1]) / (row[2] - row[0]))))
      return 0;
  return 1;
}

static int are_tables(const merk_table *tables) {
  for (size_t k = 0; tables && k < TABLE_COUNT; ++k)
    if (!is_table(tables[k].rows, tables[k].count))
      return 0;
  return tables != NULL;
}

int merk_set_table(merk_solver *solver, const char *name, const double *rows, size_t count) {
  (void)table_value, (void)table_slope; /* the equations need not use both */
  size_t k = 0;
  while (name && k < TABLE_COUNT && strcmp(name, TABLE_NAMES[k]) != 0)
    ++k;
  if (!solver || !name || k == TABLE_COUNT || !is_table(rows, count))
    return MERK_ERROR_ARGUMENT;
  memmove(solver->tables, solver->options.tables, sizeof solver->tables);
  solver->options.tables = solver->tables;
  solver->tables[k] = (merk_table){rows, count};
  return derive_entries(solver) ? MERK_OK : MERK_ERROR_OPTION;
}
