/* ---- What makes a table sound ---- */

static int is_table(const double *rows, size_t count) {
  if (!rows || count == 0 || !isfinite(rows[0]) || !isfinite(rows[1]))
    return 0;
  for (const double *row = rows; row < rows + 2 * (count - 1); row += 2)
    if (!(row[2] > row[0] && isfinite(row[2]) && isfinite((row[3] - row[1]) / (row[2] - row[0]))))
      return 0;
  return 1;
}

static int are_tables(const merk_table *tables) {
  for (size_t k = 0; tables && k < LOOKUP_COUNT; ++k)
    if (!is_table(tables[k].rows, tables[k].count))
      return 0;
  return tables != NULL;
}
