/* @gives entry_place add_image */
/* A large matrix is stored as panels of a few rows, each column by column. A product then streams
 * through a panel while its sums stay in registers. Rows and columns are padded with zeros. */

enum { PANEL_REALS = 16, PANEL_ROWS = PANEL_REALS * sizeof(double) / sizeof(map_number) };
enum { PANEL_COLUMNS = GROUP_ENTRIES / GROUP_ROWS, PANEL_ENTRIES = PANEL_ROWS * PANEL_COLUMNS };
enum { REALS_IN_ENTRY = PANEL_REALS / PANEL_ROWS, TILE_COLUMNS = 4 / REALS_IN_ENTRY };
enum { CACHED_COLUMNS = 32 }; /* of the right factor, while the left one passes by */

typedef double panel_vector VECTOR_OF(REGISTER_BYTES) OVERLAID(sizeof(double));

/* The sums for as many rows as two registers hold. */
typedef struct {
  panel_vector upper, lower;
} panel_sums;

enum { TILE_REALS = sizeof(panel_sums) / sizeof(double) };

static inline size_t entry_place(size_t row, size_t column) {
  return row / PANEL_ROWS * PANEL_ENTRIES + column * PANEL_ROWS + row % PANEL_ROWS;
}

/* Without `volatile`, GCC loads the column anew for each sum that it is added to. */
static inline panel_sums load_column(const double *column) {
  const volatile panel_vector *const halves = (const volatile panel_vector *)column;
  const panel_vector upper = halves[0], lower = halves[1];
  return (panel_sums){upper, lower};
}

static inline void add_scaled(panel_sums *sums, panel_sums column, double factor) {
  sums->upper += column.upper * factor;
  sums->lower += column.lower * factor;
}

#if WITH_COMPLEX_MAPS
/* out += factor (a + i b), where all three hold complex numbers. */
static inline void store_sums(double *out, double factor, panel_sums a, panel_sums b) {
  double x[TILE_REALS], y[TILE_REALS];
  memcpy(x, &a, sizeof x);
  memcpy(y, &b, sizeof y);
  for (size_t k = 0; k < TILE_REALS; k += 2) {
    out[k] += factor * (x[k] - y[k + 1]);
    out[k + 1] += factor * (x[k + 1] + y[k]);
  }
}
#else
/* out += factor sums. */
static inline void store_sums(double *out, double factor, panel_sums sums) {
  ((panel_vector *)out)[0] += sums.upper * factor;
  ((panel_vector *)out)[1] += sums.lower * factor;
}
#endif

/* Some rows of out += factor A x. */
static inline void add_tile_image(double *out, double factor, const double *A, const double *x) {
  panel_sums even = {0}, odd = {0};
  for (size_t k = 0; k < (size_t)PANEL_COLUMNS * REALS_IN_ENTRY; k += 2) {
    add_scaled(&even, load_column(A + k / REALS_IN_ENTRY * PANEL_REALS), x[k]);
    add_scaled(&odd, load_column(A + (k + 1) / REALS_IN_ENTRY * PANEL_REALS), x[k + 1]);
  }
#if WITH_COMPLEX_MAPS
  store_sums(out, factor, even, odd);
#else
  store_sums(out, factor, even);
  store_sums(out, factor, odd);
#endif
}

static inline void add_panel_image(map_number *out, double factor, const map_number *A,
                                   const map_number *x, size_t row) {
  for (size_t k = 0; k < PANEL_REALS; k += TILE_REALS)
    add_tile_image((double *)(out + row) + k, factor, (const double *)(A + entry_place(row, 0)) + k,
                   (const double *)x);
}

/* out += factor A x. */
static void add_image(const merk_solver *solver, map_number *out, double factor,
                      const map_number *A, const map_number *x) {
  (void)solver;
#if WITH_MAP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t row = 0; row < GROUP_ROWS; row += PANEL_ROWS)
    add_panel_image(out, factor, A, x, row);
}

/* Some rows of TILE_COLUMNS columns of out += factor A B. */
static inline void multiply_tile(double *out, double factor, const double *A, const map_number *B) {
  enum { SECOND = REALS_IN_ENTRY == 2 ? 1 : PANEL_REALS, THIRD = TILE_COLUMNS / 2 * PANEL_REALS };
  panel_sums first = {0}, second = {0}, third = {0}, fourth = {0};
  for (size_t top = 0; top < BLOCK_ROWS; top += PANEL_ROWS) {
    const size_t rows = BLOCK_ROWS - top < PANEL_ROWS ? BLOCK_ROWS - top : PANEL_ROWS;
    const double *b = (const double *)(B + entry_place(top, 0));
    for (size_t k = 0; k < rows; ++k, A += PANEL_REALS, b += REALS_IN_ENTRY) {
      const panel_sums column = load_column(A);
      add_scaled(&first, column, b[0]);
      add_scaled(&second, column, b[SECOND]);
      add_scaled(&third, column, b[THIRD]);
      add_scaled(&fourth, column, b[THIRD + SECOND]);
    }
  }
#if WITH_COMPLEX_MAPS
  store_sums(out, factor, first, second);
  store_sums(out + THIRD, factor, third, fourth);
#else
  store_sums(out, factor, first);
  store_sums(out + SECOND, factor, second);
  store_sums(out + THIRD, factor, third);
  store_sums(out + THIRD + SECOND, factor, fourth);
#endif
}

/* out = factor A B + the first `count` of `parts`, each times its weight. */
static void multiply_maps(const merk_solver *solver, map_number *restrict out, double factor,
                          const map_number *A, const map_number *B, int count,
                          const double *weights, const map_number (*parts)[GROUP_ENTRIES]) {
  (void)solver;
#if WITH_MAP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t left = 0; left < PANEL_COLUMNS; left += CACHED_COLUMNS)
    for (size_t row = 0; row < GROUP_ROWS; row += PANEL_ROWS) {
      const size_t right =
          left + CACHED_COLUMNS < PANEL_COLUMNS ? left + CACHED_COLUMNS : PANEL_COLUMNS;
      const size_t first = entry_place(row, left), end = first + (right - left) * PANEL_ROWS;
      memset(out + first, 0, (end - first) * sizeof *out);
      for (int e = 0; e < count; ++e)
        for (size_t k = first; k < end; ++k)
          out[k] += weights[e] * parts[e][k];
      for (size_t j = left; j < right; j += TILE_COLUMNS)
        for (size_t k = 0; k < PANEL_REALS; k += TILE_REALS)
          multiply_tile((double *)(out + entry_place(row, j)) + k, factor,
                        (const double *)(A + entry_place(row, 0)) + k, B + entry_place(0, j));
    }
}
