/* ---- Stencils along one axis ---- */

enum { DIRICHLET, NEUMANN, PERIODIC };

/* The point that a stencil reads at `index`, however far past an end; -1 where it reads zero. */
static inline ptrdiff_t point_read(ptrdiff_t index, size_t size, int boundary) {
  const ptrdiff_t n = (ptrdiff_t)size;
  if (index >= 0 && index < n)
    return index;
  if (boundary == DIRICHLET)
    return -1;
  const ptrdiff_t period = boundary == PERIODIC || n == 1 ? n : 2 * n - 2;
  while (index < 0)
    index += period;
  while (index >= period)
    index -= period;
  return index < n ? index : period - index;
}

/* The points within `reach` of an end: how many there are, and which is number `edge`. */
static inline size_t edge_count(size_t size, size_t reach) {
  return size < 2 * reach ? size : 2 * reach;
}

static inline size_t edge_point(size_t edge, size_t size, size_t reach) {
  return edge < reach ? edge : edge + size - edge_count(size, reach);
}

static inline scalar axis_sum(const scalar *weights, int reach, const scalar *line, size_t point,
                              size_t size, int boundary) {
  scalar sum = 0;
  for (int offset = -reach; offset <= reach; ++offset) {
    const ptrdiff_t read = point_read((ptrdiff_t)point + offset, size, boundary);
    if (read >= 0)
      sum += weights[reach + offset] * line[read];
  }
  return sum;
}

/* Adds Gershgorin's bound on the eigenvalues, and Bendixson's on their imaginary parts. The
 * frequency stays 0: a grid's shortest waves need to be stable, but are never accurate. */
static void add_axis(spectrum *bounds, const scalar *weights, int reach) {
  for (int k = 0; k <= 2 * reach; ++k) {
    bounds->radius += MODULUS((wide)weights[k]);
    bounds->imaginary += MODULUS((wide)weights[k] - CONJUGATE((wide)weights[2 * reach - k])) / 2;
  }
}
