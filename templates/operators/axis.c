/* @gives image_at edge_count */
/* ---- Stencils along one axis ---- */

/* Past an end, a stencil reads zero; the mirror image about the last point; the other end; or the
 * mirror image about a wall half a cell further out, as it is or negated. */
enum { DIRICHLET, NEUMANN, PERIODIC, EVEN, ODD };

typedef struct {
  int low, high;
} axis_ends;

typedef struct {
  ptrdiff_t point;
  int sign; /* 0 where a stencil reads zero */
} point_image;

/* What a stencil reads at `index`, however far past an end. */
static inline point_image image_at(ptrdiff_t index, size_t size, axis_ends ends) {
  const ptrdiff_t n = (ptrdiff_t)size;
  int sign = 1;
  while (index < 0 || index >= n) {
    const int end = index < 0 ? ends.low : ends.high;
    const ptrdiff_t inset = end == NEUMANN && n > 1;
    if (end == DIRICHLET)
      return (point_image){0, 0};
    if (end == PERIODIC)
      index += index < 0 ? n : -n;
    else
      index = (index < 0 ? inset : 2 * n - inset) - 1 - index;
    sign = end == ODD ? -sign : sign;
  }
  return (point_image){index, sign};
}

/* The points within `reach` of an end: how many there are, and which is number `edge`. */
static inline size_t edge_count(size_t size, size_t reach) {
  return size < 2 * reach ? size : 2 * reach;
}

static inline size_t edge_point(size_t edge, size_t size, size_t reach) {
  return edge < reach ? edge : edge + size - edge_count(size, reach);
}

static inline scalar axis_sum(const scalar *weights, int reach, const scalar *line, size_t point,
                              size_t size, axis_ends ends) {
  scalar sum = 0;
  for (int offset = -reach; offset <= reach; ++offset) {
    const point_image read = image_at((ptrdiff_t)point + offset, size, ends);
    if (read.sign != 0)
      sum += weights[reach + offset] * (read.sign < 0 ? -line[read.point] : line[read.point]);
  }
  return sum;
}

/* Adds Gershgorin's bound on the eigenvalues, and Bendixson's on their imaginary parts. */
static void add_axis(spectrum *bounds, const scalar *weights, int reach) {
  for (int k = 0; k <= 2 * reach; ++k) {
    bounds->radius += MODULUS((wide)weights[k]);
    bounds->imaginary += MODULUS((wide)weights[k] - CONJUGATE((wide)weights[2 * reach - k])) / 2;
  }
  bounds->frequency = bounds->imaginary;
}
