/* ---- Propagator: between the state and the groups of L's blocks ---- */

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
    memset(out, 0, GROUP_ROWS * sizeof *out);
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

/* Reads L into solver->blocks. One product with L shows a column of every block. */
static void read_blocks(merk_solver *solver) {
  block_group *const groups = memset(solver->blocks, 0, GROUP_COUNT * sizeof(block_group));
  for (size_t column = 0; column < BLOCK_ROWS; ++column) {
#if WITH_LISTED_COLUMNS
    /* @column */
#else
    scalar *const ones = solver->probe[0], *const values = solver->probe[1];
    clear_state(solver, ones);
    for (size_t block = 0; block < BLOCK_COUNT; ++block)
      if (component_at(block, column) < MERK_DIMENSION)
        ones[component_at(block, column)] = 1;
    apply_linear(solver, ones, values);
#endif
    for (size_t block = 0; block < BLOCK_COUNT; ++block)
      for (size_t row = 0; row < BLOCK_ROWS; ++row)
        if (component_at(block, row) < MERK_DIMENSION)
          groups[block / MAP_LANES].entries[entry_place(row, column) + block % MAP_LANES] =
              (map_number)values[component_at(block, row)];
  }
#if !WITH_PHI
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    measure_group(&groups[group]);
#endif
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

typedef struct group_vectors {
  map_number y[GROUP_ROWS], result[GROUP_ROWS];
  map_number q[FORCING_TERMS][GROUP_ROWS]; /* as a map takes them, times its length */
#if !WITH_DIAGONAL_MAPS
  map_number inner[GROUP_ROWS];
#endif
} group_vectors;

static inline void gather_passage(const passage *way, size_t group, double length,
                                  group_vectors *restrict v) {
  gather_group(group, way->from, v->y);
  for (int d = 0; d < way->terms; ++d)
    gather_group(group, way->p[d], v->q[d]);
  double scale = length;
  for (int d = 0; d < way->terms; ++d) {
    for (int e = way->terms - 1; e > d && way->s != 0; --e) /* Taylor's shift */
      for (size_t i = 0; i < GROUP_ROWS; ++i)
        v->q[e - 1][i] += way->s * v->q[e][i];
    for (size_t i = 0; i < GROUP_ROWS; ++i)
      v->q[d][i] *= scale;
    scale *= length / way->H;
  }
}

/* Takes one group of a fast problem across a map. */
static void apply_map(const merk_solver *solver, const passage *way, size_t group,
                      const map *across) {
#if WITH_MAP_PANELS
  group_vectors *const v = solver->group_vectors;
#else
  group_vectors v[1];
#endif
  gather_passage(way, group, across->length, v);
  memset(v->result, 0, sizeof v->result);
#if WITH_SHARED_START
  if (!way->knows_start) {
    add_image(solver, v->result, 1, across->part[1], v->q[0]);
    add_image(solver, v->result, 1, across->part[0], v->y);
  }
  if (way->start_image) {
    map_number *const kept = way->start_image + group * GROUP_ROWS;
    memcpy(way->knows_start ? v->result : kept, way->knows_start ? kept : v->result, sizeof v->y);
  }
  for (int d = way->terms; d > 1; --d)
    add_image(solver, v->result, 1, across->part[d], v->q[d - 1]);
#else
  for (int d = way->terms; d > 0; --d)
    add_image(solver, v->result, 1, across->part[d], v->q[d - 1]);
  add_image(solver, v->result, 1, across->part[0], v->y);
#endif
  scatter_group(group, v->result, way->to);
}
#if !WITH_DIAGONAL_MAPS

/* The same for one micro step, with no map: by Horner's rule in h L. */
static void apply_micro_step(const merk_solver *solver, const passage *way, size_t group,
                             const moments *tableau, double h) {
#if WITH_MAP_PANELS
  group_vectors *const v = solver->group_vectors;
#else
  group_vectors v[1];
#endif
  const block_group *const L = &solver->blocks[group];
  gather_passage(way, group, h, v);
  add_image(solver, v->q[0], h * L->scale, L->entries, v->y);
  for (int j = tableau->degree - 1; j >= 0; --j) {
    map_number *const sum = j % 2 ? v->inner : v->result;
    memset(sum, 0, sizeof v->result);
    for (int d = 0; d < way->terms; ++d)
      for (size_t i = 0; i < GROUP_ROWS; ++i)
        sum[i] += tableau->of[j][d] * v->q[d][i];
    if (j < tableau->degree - 1)
      add_image(solver, sum, h * L->scale, L->entries, j % 2 ? v->result : v->inner);
  }
  for (size_t i = 0; i < GROUP_ROWS; ++i)
    v->result[i] += v->y[i];
  scatter_group(group, v->result, way->to);
}
#endif
