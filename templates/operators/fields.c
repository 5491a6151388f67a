/* ---- Fields: one after another in a state, with x running fastest ---- */

/* @sizes */
enum { LINES = POINTS_Y * POINTS_Z, POINTS = POINTS_X * LINES };

typedef struct {
  size_t along[3];
} mesh_point;

static inline mesh_point mesh_point_at(size_t point) {
  return (mesh_point){{point % POINTS_X, point / POINTS_X % POINTS_Y, point / POINTS_X / POINTS_Y}};
}

static inline size_t points_along(int axis) {
  static const size_t shape[3] = {POINTS_X, POINTS_Y, POINTS_Z};
  return shape[axis];
}

/* Determined fields follow those of the state. */
static inline axis_ends ends_of(int field, int axis) {
  static const axis_ends ends[][3] = {
      /* @ends */
  };
  return ends[field][axis];
}

/* What a field reads some points from `here` along an axis. */
static inline point_image image_along(int field, int axis, mesh_point here, int offset) {
  const ptrdiff_t index = (ptrdiff_t)here.along[axis] + offset;
  return offset == 0 ? (point_image){index, 1}
                     : image_at(index, points_along(axis), ends_of(field, axis));
}

/* The same along all axes. The point is counted within the field. */
static inline point_image image_of(int field, mesh_point here, int x, int y, int z) {
  const point_image a = image_along(field, 0, here, x), b = image_along(field, 1, here, y);
  const point_image c = image_along(field, 2, here, z);
  return (point_image){a.point + POINTS_X * (b.point + POINTS_Y * c.point),
                       a.sign * b.sign * c.sign};
}

static inline scalar read_beside(const scalar *values, int field, mesh_point here, int x, int y,
                                 int z) {
  const point_image read = image_of(field, here, x, y, z);
  return read.sign < 0 ? -values[read.point] : values[read.point];
}
