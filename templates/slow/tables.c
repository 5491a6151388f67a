/* @gives table_row table_value */
/* The last row whose argument is at most x, which lies inside the table. */
static inline const double *table_row(const merk_table *table, double x) {
  size_t low = 0, high = table->count - 1;
  /* Most tables are evenly spaced. */
  const double along = (x - table->rows[0]) / (table->rows[2 * high] - table->rows[0]);
  const size_t guess = along < 1 ? (size_t)(along * (double)high) : high;
  if (guess > 0 && table->rows[2 * guess - 2] <= x)
    low = guess - 1;
  if (guess + 2 < high && table->rows[2 * guess + 4] > x)
    high = guess + 2;
  while (high - low > 1) {
    const size_t middle = low + (high - low) / 2;
    *(table->rows[2 * middle] <= x ? &low : &high) = middle;
  }
  return table->rows + 2 * low;
}

static inline double table_slope(const merk_table *table, double x) {
  if (!(x >= table->rows[0] && x < table->rows[2 * table->count - 2]))
    return 0;
  const double *const row = table_row(table, x);
  return (row[3] - row[1]) / (row[2] - row[0]);
}

/* Linear between the rows, and constant beyond them. */
static inline double table_value(const merk_table *table, double x) {
  const double *const first = table->rows, *const last = first + 2 * (table->count - 1);
  if (x <= first[0] || x >= last[0])
    return x <= first[0] ? first[1] : last[1];
  if (isnan(x))
    return x;
  const double *const row = table_row(table, x);
  return row[1] + (row[3] - row[1]) / (row[2] - row[0]) * (x - row[0]);
}
