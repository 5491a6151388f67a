/* out += A x, for a square A stored by columns. Four at a time spare passes over out. */
static inline void add_product(size_t size, const scalar *restrict A, const scalar *restrict x,
                               scalar *restrict out) {
  for (size_t column = 0; column < size % 4; ++column, A += size, ++x)
    for (size_t row = 0; row < size; ++row)
      out[row] += A[row] * x[0];
  for (size_t four = 0; four < size / 4; ++four, A += 4 * size, x += 4)
    for (size_t row = 0; row < size; ++row)
      out[row] += (A[row] * x[0] + A[size + row] * x[1]) +
                  (A[2 * size + row] * x[2] + A[3 * size + row] * x[3]);
}
