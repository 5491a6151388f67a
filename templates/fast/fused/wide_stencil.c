/* @needs operators */
/* ---- Fused: a polynomial in a 1-D stencil is one wide stencil ----
 *
 * Near an end that does not wrap, its first WIDE_REACH rows differ. They are a small matrix, found
 * by applying the true boundary. A wide stencil is one array: the interior's weights, then the
 * matrix of each end, by columns. */

enum {
  WIDE_REACH = POWERS * STENCIL_REACH,
  WIDE_INTERIOR = 2 * WIDE_REACH + 1,
  EDGE_COLUMNS = 2 * WIDE_REACH,
  EDGE_SIZE = EDGE_COLUMNS * WIDE_REACH,
  WIDE_SIZE = WIDE_INTERIOR + 2 * EDGE_SIZE
};

/* x <- L x / norm, on `size` points. */
static void apply_scaled(const stencil_block *block, double norm, wide *x, int size,
                         axis_ends ends) {
  wide product[WIDE_INTERIOR] = {0};
  for (int i = 0; i < size; ++i)
    for (int k = -STENCIL_REACH; k <= STENCIL_REACH; ++k) {
      const point_image read = image_at(i + k, (size_t)size, ends);
      if (read.sign != 0)
        product[i] += (wide)block->weights[STENCIL_REACH + k] / (read.sign * norm) * x[read.point];
    }
  memcpy(x, product, (size_t)size * sizeof(wide));
}

static void raise_stencil(const stencil_block *block, double norm, wide *powers) {
  wide impulse[WIDE_INTERIOR] = {0};
  impulse[WIDE_REACH] = 1;
  for (ptrdiff_t j = 0; j <= POWERS; ++j) {
    for (int k = 0; k < WIDE_INTERIOR; ++k)
      powers[j * WIDE_SIZE + k] = impulse[WIDE_INTERIOR - 1 - k];
    apply_scaled(block, norm, impulse, WIDE_INTERIOR, (axis_ends){DIRICHLET, DIRICHLET});
  }

  /* The rows at one end reach no further than this, so a grid of this size has the same ones. */
  const int size = (int)edge_count(block->size, WIDE_REACH);
  const int rows = size < WIDE_REACH ? size : WIDE_REACH;
  for (ptrdiff_t column = 0; column < size; ++column) {
    wide unit[EDGE_COLUMNS] = {0};
    unit[column] = 1;
    for (ptrdiff_t j = 0; j <= POWERS; ++j) {
      wide *const edge = powers + j * WIDE_SIZE + WIDE_INTERIOR + column * WIDE_REACH;
      memcpy(edge, unit, (size_t)rows * sizeof(wide));
      memcpy(edge + EDGE_SIZE, unit + size - rows, (size_t)rows * sizeof(wide));
      apply_scaled(block, norm, unit, size, block->ends);
    }
  }
}

/* Keeps the powers of each L, scaled by a power of two so that they cannot overflow. */
static void raise_stencils(merk_solver *solver) {
  const double radius = smaller(stencil_spectrum(solver).radius, DBL_MAX / 2);
  int exponent = 0;
  (void)frexp(radius, &exponent);
  solver->stencil_norm = ldexp(1, exponent);
  for (int b = 0; b < STENCIL_BLOCKS; ++b) {
    const stencil_block block = stencil_at(solver, b);
    raise_stencil(&block, solver->stencil_norm,
                  solver->stencil_powers + (size_t)b * (POWERS + 1) * WIDE_SIZE);
  }
}

/* out = sum_j coefficients[j] (h L)^j. */
static void widen_stencil(const merk_solver *solver, int b, double h, const double *coefficients,
                          int degree, scalar *restrict out) {
  const wide *const powers = solver->stencil_powers + (size_t)b * (POWERS + 1) * WIDE_SIZE;
  double weights[POWERS + 1] = {0}, power = 1;
  for (int j = 0; j <= degree; ++j) {
    weights[j] = coefficients[j] * power;
    power *= h * solver->stencil_norm;
  }
  for (int k = 0; k < WIDE_SIZE; ++k) {
    wide sum = 0;
    for (int j = POWERS; j >= 0; --j)
      sum += weights[j] * powers[j * WIDE_SIZE + k];
    out[k] = (scalar)sum;
  }
}
