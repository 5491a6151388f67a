/* One row of A x, where some diagonals lie outside the matrix. */
static scalar row_product(const matrix_view *A, size_t row, const scalar *x) {
  scalar sum = 0;
  for (size_t k = 0; k < A->width; ++k) {
    const size_t column = column_of(A, row, k);
    if (column < A->size)
      sum += value_of(A, row, k) * x[column];
  }
  return sum;
}
