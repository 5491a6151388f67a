/* @needs fast/maps */
/* ---- Between the state and the groups of L's blocks ---- */

/* The component that a row of a block stands for. It is MERK_DIMENSION or more if there is none. */
static inline size_t component_at(size_t block, size_t row) {
  /* @component */
}

static inline int has_component(size_t block, size_t row) {
  return block < BLOCK_COUNT && component_at(block, row) < MERK_DIMENSION;
}

static inline int is_full(size_t group) {
  const size_t full_groups = FULL_GROUPS; /* a constant 0 would draw a warning */
  return group < full_groups;
}

static inline void gather_group(size_t group, const scalar *x, map_number *restrict out) {
  if (!is_full(group) || GROUP_ROWS > BLOCK_ROWS * MAP_LANES)
    clear_column(out);
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t block = group * MAP_LANES + lane;
      if (is_full(group) || has_component(block, row))
        out[row * MAP_LANES + lane] = (map_number)x[component_at(block, row)];
    }
}

static inline void scatter_group(size_t group, const map_number *restrict x, scalar *out) {
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t block = group * MAP_LANES + lane;
      if (is_full(group) || has_component(block, row))
        out[component_at(block, row)] = (scalar)x[row * MAP_LANES + lane];
    }
}

/* A fast problem on its way: the forcing is the sum of p[d] s^d, and y is in `from` at s. */
typedef struct {
  const scalar *const *p;
  int terms;
  double H, s;
  const scalar *from;
  scalar *to; /* may be `from` */
#if WITH_SHARED_START
  map_number *start_image; /* if not NULL: what the next map makes of y and p[0] ... */
  int knows_start;         /* ... which is there already */
#endif
} passage;

/* One group's part of that. */
typedef struct group_vectors {
  map_number y[GROUP_ROWS], result[GROUP_ROWS], inner[GROUP_ROWS], q[FORCING_TERMS][GROUP_ROWS];
  size_t group;
  double passed; /* how far y is beyond the s from which the powers of q count */
} group_vectors;

#if WITH_MAP_PANELS
#define GROUP_VECTORS(name) group_vectors *const name = solver->group_vectors
#else
#define GROUP_VECTORS(name) group_vectors name[1]
#endif

static inline void gather_passage(const passage *way, size_t group, group_vectors *restrict v) {
  gather_group(group, way->from, v->y);
  for (int d = 0; d < way->terms; ++d)
    gather_group(group, way->p[d], v->q[d]);
  v->group = group;
  v->passed = way->s;
}

/* Makes the powers of q count from where y is, by Taylor's shift. y will then move on by h. */
static inline void shift_forcing(group_vectors *v, int terms, double h) {
  const double shift = v->passed;
  for (int low = 1; low < terms && shift != 0; ++low)
    for (int d = terms - 1; d >= low; --d)
      add_multiple(v->q[d - 1], shift, v->q[d]);
  v->passed = h;
}

/* Moves y on by h in s, across a map. */
static inline void cross_map(const merk_solver *solver, const passage *way, group_vectors *v,
                             const map *across, double h) {
  shift_forcing(v, way->terms, h);
  clear_column(v->result);
  double factor = across->length;
  for (int d = 1; d < way->terms; ++d) {
    factor *= h;
    add_image(solver, v->result, factor, across->part[d + 1], v->q[d]);
  }
#if WITH_SHARED_START
  map_number *const start = way->start_image ? way->start_image + v->group * GROUP_ROWS : v->inner;
  if (!way->knows_start) {
    clear_column(start);
    add_image(solver, start, across->length, across->part[1], v->q[0]);
    add_image(solver, start, 1, across->part[0], v->y);
  }
  add_multiple(v->result, 1, start);
#else
  add_image(solver, v->result, across->length, across->part[1], v->q[0]);
  add_image(solver, v->result, 1, across->part[0], v->y);
#endif
  copy_column(v->y, v->result);
}

#if WITH_EXACT_MAP
static int check_reach(merk_solver *solver, double H) {
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    if (!(fabs(H) * solver->blocks[group].reach <= LARGEST_REACH))
      return MERK_ERROR_TOO_STIFF;
  return MERK_OK;
}

/* Moves y on with no map, by Taylor's series of y. The reach of h H L may not exceed 1, and says
 * nothing of the first three powers. */
static inline void cross_by_series(const merk_solver *solver, const passage *way, group_vectors *v,
                                   const block_group *L, double h) {
  const double length = h * way->H, reach = fabs(length) * L->reach;
  double factor = length, size = 1;
  shift_forcing(v, way->terms, h);
  copy_column(v->inner, v->y);
  for (int k = 0; k < way->terms + 4 || size > LAST_TERM; ++k) {
    const double inverse = 1.0 / (k + 1);
    clear_column(v->result);
    if (k < way->terms)
      add_multiple(v->result, factor * inverse, v->q[k]);
    add_image(solver, v->result, length * inverse, L->entries, v->inner);
    copy_column(v->inner, v->result);
    add_multiple(v->y, 1, v->result);
    factor *= h;
    size *= k < way->terms ? 1 : reach * inverse;
  }
}
#elif !WITH_PHI
/* The same for one micro step, with no map: by Horner's rule in h H L. */
static void cross_micro_step(const merk_solver *solver, const passage *way, group_vectors *v,
                             const block_group *L, const moments *tableau, double h) {
  const double length = h * way->H;
  shift_forcing(v, way->terms, h);
  add_image(solver, v->q[0], 1, L->entries, v->y);
  for (int j = tableau->degree - 1; j >= 0; --j) {
    map_number *const sum = j % 2 ? v->inner : v->result;
    double factor = length;
    clear_column(sum);
    for (int d = 0; d < way->terms; ++d) {
      add_multiple(sum, factor * tableau->of[j][d], v->q[d]);
      factor *= h;
    }
    if (j < tableau->degree - 1)
      add_image(solver, sum, length, L->entries, j % 2 ? v->result : v->inner);
  }
  add_multiple(v->y, 1, v->result);
}
#endif

/* Takes one group of a fast problem across a map. */
static inline void apply_map(const merk_solver *solver, const passage *way, size_t group,
                             const map *across) {
  GROUP_VECTORS(v);
  gather_passage(way, group, v);
  cross_map(solver, way, v, across, across->length / way->H);
  scatter_group(group, v->y, way->to);
}
