/* out += A x, for a square A stored by columns. */
static inline void add_product(size_t size, const scalar *restrict A, const scalar *restrict x,
                               scalar *restrict out) {
  for (size_t column = 0; column < size; ++column)
    for (size_t row = 0; row < size; ++row)
      out[row] += A[column * size + row] * x[column];
}
