/* ---- Propagator: matrices that are functions of L, with the zeros that all of those share ---- */

static inline int row_of(int entry) {
#if WITH_PACKED_CELL
  return ENTRY_ROWS[entry];
#else
  return entry % CELL_ROWS;
#endif
}

static inline int column_in_cell(int entry) {
#if WITH_PACKED_CELL
  return ENTRY_COLUMNS[entry];
#elif WITH_DENSE_CELL
  return entry / CELL_ROWS;
#else
  return entry;
#endif
}

static inline double identity(int entry) {
  return row_of(entry) == column_in_cell(entry);
}

/* The components that a cell serves; the last cell of a long diagonal may be short. */
static inline int rows_in(size_t cell) {
  const size_t left = MERK_DIMENSION - cell * CELL_ROWS;
  return left < CELL_ROWS ? (int)left : CELL_ROWS;
}

static void load_cell(const merk_solver *solver, size_t cell, wide *out) {
  /* @entries */
  (void)solver;
  for (int k = 0; k < CELL_ENTRIES; ++k)
    out[k] = row_of(k) < rows_in(cell) ? (wide)L[cell * CELL_ENTRIES + (size_t)k] : 0;
}
#if !WITH_PHI

/* out += a b. */
static inline void multiply_add(wide *restrict out, const wide *a, const wide *b) {
#if WITH_PACKED_CELL
  /* @multiply */
#elif WITH_DENSE_CELL
  for (int column = 0; column < CELL_ENTRIES; column += CELL_ROWS)
    for (int via = 0; via < CELL_ROWS; ++via)
      for (int row = 0; row < CELL_ROWS; ++row)
        out[column + row] += a[via * CELL_ROWS + row] * b[column + via];
#else
  for (int k = 0; k < CELL_ENTRIES; ++k)
    out[k] += a[k] * b[k];
#endif
}
#endif
#if WITH_DENSE_CELL && !WITH_UNROLLED

/* out += A (x - base), where a base of NULL is zero. */
static void add_mapped(const scalar *restrict A, const scalar *x, const scalar *base,
                       scalar *restrict out) {
  for (int column = 0; column < CELL_ROWS; ++column) {
    const scalar value = base ? x[column] - base[column] : x[column];
    for (int row = 0; row < CELL_ROWS; ++row)
      out[row] += A[column * CELL_ROWS + row] * value;
  }
}
#endif
