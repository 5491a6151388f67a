/* Maps for 1, 2, 4, ... micro steps come by doubling, and any run is joined from those. */

#if WITH_EXACT
/* An exact solve takes steps so short that Taylor's series for them is exact to round-off. */
enum { DOUBLINGS = 63 };
#else
enum { DOUBLINGS = 33 };
#endif

typedef struct map_work {
  size_t cell;
  double norm;                           /* at least that of L in this cell */
  wide powers[POWERS + 1][CELL_ENTRIES]; /* of L / norm */
  const moments *tableau;                /* these three are what `doubled` serves */
  double H, h;
  int known;
  map doubled[DOUBLINGS];
  const map *reached; /* from the start of the current fast problem, or NULL */
  double length;      /* of that */
  map joined[2], single;
} map_work;

static void select_cell(merk_solver *solver, size_t cell) {
  map_work *const work = solver->work;
  if (work->cell == cell)
    return;
  work->cell = cell;
  work->known = 0;
  work->reached = NULL;
  work->length = 0;
  memset(work->powers, 0, sizeof work->powers);
  load_cell(solver, cell, work->powers[1]);
  double sums[CELL_ROWS] = {0}, largest = 0;
  for (int k = 0; k < CELL_ENTRIES; ++k) {
    sums[row_of(k)] += MODULUS(work->powers[1][k]);
    largest = larger(largest, sums[row_of(k)]);
  }
  int exponent = 0;
  (void)frexp(smaller(largest, DBL_MAX / 2), &exponent);
  work->norm = ldexp(1, exponent);
  for (int k = 0; k < CELL_ENTRIES; ++k) {
    work->powers[0][k] = identity(k);
    work->powers[1][k] /= work->norm;
  }
  for (int j = 2; j <= POWERS; ++j)
    multiply_add(work->powers[j], work->powers[j - 1], work->powers[1]);
}

static void map_one_step(const map_work *work, const moments *tableau, double H, double h,
                         map *restrict out) {
  const double z = H * h * work->norm;
  double scales[FORCING_TERMS + 1] = {z, H * h};
  for (int d = 2; d <= FORCING_TERMS; ++d)
    scales[d] = scales[d - 1] * h;
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    wide *const sum = memset(out->part[part], 0, sizeof out->part[part]);
    for (int j = tableau->degree - 1; j >= 0; --j) {
      const double moment = tableau->of[j][part ? part - 1 : 0];
      for (int k = 0; k < CELL_ENTRIES; ++k)
        sum[k] = z * sum[k] + moment * work->powers[j + !part][k];
    }
    for (int k = 0; k < CELL_ENTRIES; ++k)
      sum[k] *= scales[part];
  }
}

/* First one map, over `length` in s, and then another. */
static void join_maps(const map *first, double length, const map *second, map *restrict out) {
  *out = *second;
  for (int d = 1; d < FORCING_TERMS; ++d) /* the transpose of Taylor's shift */
    for (int e = FORCING_TERMS; e > d; --e)
      for (int k = 0; k < CELL_ENTRIES; ++k)
        out->part[e][k] += length * out->part[e - 1][k];
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    for (int k = 0; k < CELL_ENTRIES; ++k)
      out->part[part][k] += first->part[part][k];
    multiply_add(out->part[part], second->part[0], first->part[part]);
  }
}

/* The map of 2^times micro steps. */
static const map *doubled(map_work *work, const moments *tableau, double H, double h, int times) {
  if (work->known == 0 || work->tableau != tableau || work->H != H || work->h != h) {
    work->tableau = tableau;
    work->H = H;
    work->h = h;
    work->known = 1;
    map_one_step(work, tableau, H, h, &work->doubled[0]);
  }
  for (; work->known <= times; ++work->known) {
    const map *const half = &work->doubled[work->known - 1];
    join_maps(half, h * (double)(1LL << (work->known - 1)), half, &work->doubled[work->known]);
  }
  return &work->doubled[times];
}

#if WITH_EXACT
/* The same length, in steps with |H h L| <= 1/4. */
static run in_taylor_steps(const map_work *work, double H, run steps) {
  const double length = (double)steps.count * steps.h + steps.rest;
  int exponent = 0;
  (void)frexp(larger(1, smaller(4 * fabs(H) * work->norm, 0x1p59)), &exponent);
  steps.h = ldexp(1, -exponent);
  steps.count = (long long)(length / steps.h);
  steps.rest = length - (double)steps.count * steps.h;
  return steps;
}

#endif
static void extend(map_work *work, const map *next, double length) {
  map *const out = &work->joined[work->reached == &work->joined[0]];
  if (work->reached)
    join_maps(work->reached, work->length, next, out);
  else
    *out = *next;
  work->reached = out;
  work->length += length;
}

/* The map from the start of a fast problem to the end of a leg. Legs must come in their order. */
static const map *map_leg(map_work *work, int inner, double H, run steps) {
#if WITH_EXACT
  steps = in_taylor_steps(work, H, steps);
#endif
  work->length = steps.s;
  if (steps.s == 0)
    work->reached = NULL;
  for (int bit = 0; steps.count >> bit; ++bit)
    if (steps.count >> bit & 1)
      extend(work, doubled(work, moments_for(inner), H, steps.h, bit),
             steps.h * (double)(1LL << bit));
  if (steps.rest > 0) {
    map_one_step(work, moments_for(inner), H, steps.rest, &work->single);
    extend(work, &work->single, steps.rest);
  }
  return work->reached;
}

static void follow_cell(map_work *work, int inner, const scalar *const *p, double H, run steps,
                        scalar *y) {
#if WITH_EXACT
  steps = in_taylor_steps(work, H, steps);
#endif
  double s = steps.s;
  for (int bit = 0; steps.count >> bit; ++bit)
    if (steps.count >> bit & 1) {
      apply_map(doubled(work, moments_for(inner), H, steps.h, bit), work->cell, p, s, y);
      s += steps.h * (double)(1LL << bit);
    }
  if (steps.rest > 0) {
    map_one_step(work, moments_for(inner), H, steps.rest, &work->single);
    apply_map(&work->single, work->cell, p, s, y);
  }
}
