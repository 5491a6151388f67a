/* @needs fast/maps */
/* ---- Propagator: a pool of exact maps for any lengths of time ----
 *
 * A fast problem crosses a length with the longest maps that fit, one after another, and with
 * Taylor's series where none does. A new map is made, from that series or by joining two, once the
 * work that it would have saved has paid for it. So one chain of doublings serves every node and
 * every step on the ladder, and a mild L or a short run makes few maps or none.
 *
 * Output inside a step reads the steps' maps, but keeps its own apart: it changes no step's bits.
 *
 * On the Chebyshev and Jaynes-Cummings benchmarks with merk4, sets of maps alone took 1.1 to 2.3
 * times as long as this, and doublings alone 0.9 to 2.8 times.
 */

enum { OUTPUT_MAPS = 3, POOL_SIZE = STEP_MAPS + OUTPUT_MAPS, WISH_COUNT = 64 };

/* Lengths that differ by this share are the same but for rounding. */
#define SAME_LENGTH (16 * DBL_EPSILON)

/* What it costs to take a place for a new map, counted as octaves of gap between the others. */
#define LOSS_IF_FRESH 2.5
#define LOSS_IF_IDLE 2.0
#define LOSS_IF_IN_USE 1e4

typedef struct {
  double length; /* 0 if it is empty */
  double condition;
  long long used; /* the crossing that last applied it, if any did */
  map *groups;
#if WITH_SHARED_START
  map_number *start_image; /* what it makes of u and N, which many legs of a step begin with ... */
  long long image_step;    /* ... in this step */
#endif
} pooled_map;

/* The steps' or the output's part of the pool. */
typedef struct {
  int first, end; /* it may change the maps between these, and use all before `end` */
  long long crossings;
  struct {
    double length, saved; /* applications of a map */
  } wishes[WISH_COUNT];
  int oldest_wish;
} pool_share;

typedef struct map_pool {
  pooled_map maps[POOL_SIZE];
  pool_share for_steps, for_output;
  map *scratch;
  double direction; /* of the time in all maps; 0 until L has been read */
  double unit; /* Taylor's series serves up to here, and a leg is a power of two of it, or a sum */
  int piece;   /* the last visit to a step ended in this piece ... */
  double along;
  const scalar *y;
#if WITH_SHARED_START
  long long step; /* counts them */
  const scalar *u;
#endif
} map_pool;

static void reserve_pool(merk_solver *solver, arena *memory) {
  map_pool *const pool = solver->pool = reserve(memory, 1, sizeof(map_pool));
  map *const scratch = reserve_uncleared(memory, 1, sizeof(map));
  for (int k = 0; k < POOL_SIZE; ++k) {
    map *const groups = reserve_uncleared(memory, GROUP_COUNT, sizeof(map));
#if WITH_SHARED_START
    map_number *const image = reserve_uncleared(memory, GROUP_COUNT, GROUP_ROWS * sizeof *image);
    if (pool)
      pool->maps[k].start_image = image;
#endif
    if (pool) {
      pool->maps[k].groups = groups;
      pool->scratch = scratch;
    }
  }
}

static void forget_pool(merk_solver *solver) {
  solver->pool->direction = 0;
}

/* The longest step on the ladder that is no longer than this. */
static double rung_of_pool(const merk_solver *solver, double length) {
  int octave = 0;
  const double fraction = frexp(length / LADDER_FOOT, &octave);
  (void)solver;
  return ldexp(LADDER_FOOT * (fraction < 0.75 ? 0.5 : 0.75), octave);
}

static void begin_pool(merk_solver *solver, double direction) {
  map_pool *const pool = solver->pool;
  read_blocks(solver);
  pool->direction = direction;
  pool->for_steps = (pool_share){.first = 0, .end = STEP_MAPS};
  pool->for_output = (pool_share){.first = STEP_MAPS, .end = POOL_SIZE};
  for (int k = 0; k < POOL_SIZE; ++k)
    pool->maps[k].length = 0;
  double reach = 1 / LARGEST_REACH;
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    reach = larger(reach, solver->blocks[group].reach);
  int exponent = 0;
  const double step = solver->options.step > 0 ? solver->options.step : LADDER_FOOT;
  const double fraction = frexp(step / LEG_DIVISOR, &exponent);
  (void)frexp(1 / reach / fraction, &exponent);
  pool->unit = ldexp(fraction, exponent - 1);
}

static int prepare_pool(merk_solver *solver, double H) {
  map_pool *const pool = solver->pool;
  if (pool->direction != copysign(1, H))
    begin_pool(solver, copysign(1, H));
  return check_reach(solver, H);
}

#if WITH_SHARED_START
static void begin_pooled_step(merk_solver *solver, const scalar *u) {
  ++solver->pool->step;
  solver->pool->u = u;
}

#endif
static pooled_map *longest_map(map_pool *pool, const pool_share *share, double most) {
  pooled_map *best = NULL;
  double length = 0;
  for (int k = 0; k < share->end; ++k)
    if (pool->maps[k].length > length && pool->maps[k].length <= most) {
      best = &pool->maps[k];
      length = best->length;
    }
  return best;
}

/* Counts what a map of this length would save now. Returns whether that has paid for a join. */
static int has_paid(pool_share *share, double length, double saved) {
  int k = 0;
  while (k < WISH_COUNT && fabs(share->wishes[k].length - length) > SAME_LENGTH * length)
    ++k;
  if (k == WISH_COUNT) {
    k = share->oldest_wish;
    share->oldest_wish = (k + 1) % WISH_COUNT;
    share->wishes[k].length = length;
    share->wishes[k].saved = 0;
  }
  share->wishes[k].saved += saved;
  if (share->wishes[k].saved < JOIN_PRICE)
    return 0;
  share->wishes[k].saved = 0;
  return 1;
}

/* The octaves between the lengths on either side of a map's. */
static double gap_around(const map_pool *pool, const pool_share *share, const pooled_map *old) {
  double below = smaller(pool->unit, old->length) / 2, above = HUGE_VAL;
  for (int k = 0; k < share->end; ++k) {
    const double length = pool->maps[k].length;
    below = length < old->length ? larger(below, length) : below;
    above = length > old->length ? smaller(above, length) : above;
  }
  return log2(above < HUGE_VAL ? above : 2 * old->length) - log2(below);
}

/* The place for a new map, but not that of a or b: where the least is lost. A map that was only a
 * means to others goes before fresh memory is touched, unless it leaves a wide gap. */
static pooled_map *make_room(map_pool *pool, const pool_share *share, const pooled_map *a,
                             const pooled_map *b) {
  pooled_map *cheapest = NULL;
  double least = HUGE_VAL;
  for (pooled_map *old = pool->maps + share->first; old < pool->maps + share->end; ++old) {
    double loss = old->length == 0 ? LOSS_IF_FRESH : gap_around(pool, share, old);
    if (old->length > 0 && old->used > 0)
      loss += share->crossings - old->used <= RECENT_CROSSINGS ? LOSS_IF_IN_USE : LOSS_IF_IDLE;
    if (old != a && old != b && (!cheapest || loss < least)) {
      cheapest = old;
      least = loss;
    }
  }
  return cheapest;
}

/* Adds the map of `first` and then `second`, or if they are NULL that of a short length. */
static void add_to_pool(merk_solver *solver, pool_share *share, const pooled_map *first,
                        const pooled_map *second, double length) {
  map_pool *const pool = solver->pool;
  pooled_map *const made = make_room(pool, share, first, second);
  made->length = length;
  made->condition = 0;
  made->used = 0;
#if WITH_SHARED_START
  made->image_step = 0;
#endif
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (first))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    const block_group *const L = &solver->blocks[group];
    if (first)
      join_maps(solver, L, &first->groups[group], &second->groups[group], first->length / length,
                &made->groups[group]);
    else
      map_exactly(solver, L, pool->direction * length, pool->scratch, &made->groups[group]);
  }
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    made->condition = larger(made->condition, made->groups[group].condition);
}

static void apply_series(const merk_solver *solver, const passage *way, size_t group, double h) {
  GROUP_VECTORS(v);
  gather_passage(way, group, v);
  cross_by_series(solver, way, v, &solver->blocks[group], h);
  scatter_group(group, v->y, way->to);
}

/* Moves a fast problem on by this length: across a map, or by Taylor's series if that is NULL. */
static void move_on(merk_solver *solver, passage *way, pooled_map *across, double length) {
#if WITH_SHARED_START
  const int is_shared = across && way->from == solver->pool->u && way->p[0] == solver->slow;
  way->start_image = is_shared ? across->start_image : NULL;
  way->knows_start = is_shared && across->image_step == solver->pool->step;
  if (is_shared)
    across->image_step = solver->pool->step;
#endif
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    if (across)
      apply_map(solver, way, group, &across->groups[group]);
    else
      apply_series(solver, way, group, length / fabs(way->H));
  way->s += length / fabs(way->H);
  way->from = way->to;
}

/* Takes a fast problem across a span of s that is not 0. Returns the condition of that. */
static double cross(merk_solver *solver, pool_share *share, passage way, double span) {
  map_pool *const pool = solver->pool;
  double left = span * fabs(way.H), condition = 0;
  const double slack = SAME_LENGTH * left;
  ++share->crossings;
  while (left > slack) {
    const double series = smaller(left, pool->unit);
    pooled_map *first = longest_map(pool, share, left + slack);
    if (first && first->length < (series < left ? series : left - slack))
      first = NULL;
    const double length = first ? first->length : series, rest = left - length + slack;
    const pooled_map *const second =
        first && rest > 2 * slack ? longest_map(pool, share, rest) : NULL;
    const double joined = second ? length + second->length : length;
    /* The series costs about five times what a map does, both to apply and to make. */
    if ((second || !first) && has_paid(share, joined, floor((left + slack) / joined))) {
      add_to_pool(solver, share, first, second, joined);
      continue;
    }
    move_on(solver, &way, first, length);
    left -= length;
    condition += first ? first->condition : 0;
    if (first && first >= pool->maps + share->first)
      first->used = share->crossings;
  }
  if (way.from != way.to) /* the length has underflowed */
    copy_state(solver, way.to, way.from);
  return condition;
}

/* Takes a fast problem of a step from s across a span. */
static int cross_leg(merk_solver *solver, const scalar *const *p, int terms, double H, double s,
                     double span, const scalar *from, scalar *to) {
  passage way = {.p = p, .terms = terms, .H = H, .s = s, .from = from};
  way.to = to;
  return check_round_off(solver, cross(solver, &solver->pool->for_steps, way, span), span * H);
}

/* @scratch pool_visit: y */

/* Rising values of `along` go on from each other, so that equal gaps share a map. */
static const scalar *pooled_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  map_pool *const pool = solver->pool;
  const piece *const problem = &solver->pieces[k];
  if (!path->visited || k != pool->piece || along < pool->along) {
    pool->piece = k;
    pool->along = 0;
    pool->y = problem->start;
  }
  const int terms = method_of(solver).piece_terms;
  const passage way = {.p = problem->forcing,
                       .terms = terms,
                       .H = path->H,
                       .s = pool->along,
                       .from = pool->y,
                       .to = solver->pool_visit.y};
  cross(solver, &pool->for_output, way, along - pool->along);
  pool->along = along;
  return pool->y = way.to;
}
