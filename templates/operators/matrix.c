/* ---- L: bounds on the spectrum of a stored matrix ---- */

/* Compressed rows if it has `starts`; else `width` diagonals at `offsets`; else dense columns. */
typedef struct {
  size_t size, width;
  const uint32_t *starts, *columns;
  const int *offsets;
  const scalar *values;
} matrix_view;

static size_t row_length(const matrix_view *A, size_t row) {
  return A->starts ? A->starts[row + 1] - A->starts[row] : A->width;
}

/* Of a row's entry number k. It is at least A->size where a diagonal has left the matrix. */
static size_t column_of(const matrix_view *A, size_t row, size_t k) {
  if (A->starts)
    return A->columns[A->starts[row] + k];
  return A->offsets ? row + (size_t)A->offsets[k] : k;
}

static scalar value_of(const matrix_view *A, size_t row, size_t k) {
  return A->values[A->starts ? A->starts[row] + k : k * A->size + row];
}

static wide entry_at(const matrix_view *A, size_t row, size_t column) {
  if (!A->starts && !A->offsets)
    return (wide)value_of(A, row, column);
  size_t low = 0, high = row_length(A, row);
  while (low < high) {
    const size_t k = low + (high - low) / 2;
    const ptrdiff_t found = (ptrdiff_t)column_of(A, row, k);
    if (found == (ptrdiff_t)column)
      return (wide)value_of(A, row, k);
    if (found < (ptrdiff_t)column)
      low = k + 1;
    else
      high = k;
  }
  return 0;
}

/* Gershgorin's bound, for a few diagonal scalings that tend to balance the rows. Unscaled, it would
 * give w^2 for the oscillator (0 1; -w^2 0). */
static double bound_radius(const matrix_view *A, scalar *scale, scalar *sums) {
  double radius = HUGE_VAL;
  for (size_t row = 0; row < A->size; ++row)
    scale[row] = 1;
  for (int pass = 0; pass < 8 && radius > 0; ++pass) {
    double largest = 0;
    for (size_t row = 0; row < A->size; ++row) {
      double sum = 0;
      for (size_t k = 0; k < row_length(A, row); ++k)
        if (column_of(A, row, k) < A->size)
          sum += MODULUS((wide)value_of(A, row, k) * (wide)scale[column_of(A, row, k)]);
      sum /= MODULUS((wide)scale[row]);
      sums[row] = (scalar)sum;
      largest = larger(sum, largest);
    }
    radius = smaller(radius, largest);
    for (size_t row = 0; row < A->size && largest > 0; ++row)
      scale[row] *= (real)sqrt(1e-8 + MODULUS((wide)sums[row]) / largest);
  }
  return radius;
}

/* @scratch discs: sums weights */

static spectrum matrix_spectrum(merk_solver *solver, matrix_view A) {
  spectrum bounds = {.radius = bound_radius(&A, solver->discs.sums, solver->discs.weights)};
  /* Bendixson: the imaginary parts are within the norm of the skew part. */
  scalar *const skew = solver->discs.sums;
  int sides = 0;  /* of the diagonal that have entries */
  double own = 0; /* the fastest turning on it */
  memset(skew, 0, A.size * sizeof(scalar));
  for (size_t i = 0; i < A.size; ++i) {
    for (size_t k = 0; k < row_length(&A, i); ++k) {
      const size_t j = column_of(&A, i, k);
      const wide entry = (wide)value_of(&A, i, k);
      if (entry == 0)
        continue;
      const wide mirrored = entry_at(&A, j, i);
      const real difference = (real)(MODULUS(entry - CONJUGATE(mirrored)) / 2);
      skew[i] += difference;
      if (mirrored == 0)
        skew[j] += difference;
      sides |= (j < i) | (j > i) << 1;
      own = larger(own, i == j ? (double)difference : 0);
    }
  }
  for (size_t i = 0; i < A.size; ++i)
    bounds.imaginary = larger(bounds.imaginary, smaller(MODULUS((wide)skew[i]), bounds.radius));
  bounds.frequency = sides == 3 ? bounds.imaginary : own;
  return bounds;
}
