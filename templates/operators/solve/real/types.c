/* The dense factors of M - tau L, column by column, and the row that each pivot came from. */
typedef struct {
  int are_in_use;
  scalar *columns, *unit;
  size_t *rows;
} pivoted_factors;
