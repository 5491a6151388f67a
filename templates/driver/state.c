/* ---- The solver ---- */

/* One fast problem on the way from u to the new u, as the last step left it. */
typedef struct {
  const scalar *start;
  const scalar *forcing[FORCING_TERMS];
} piece;

/* What one adaptive step hands to the next. */
typedef struct {
  int valid;         /* the run stopped at `t` with the state in `trial` */
  double t, began;   /* now, and when the run began */
  double lag;        /* of t behind the sum of the steps, which a late clock would round away */
  double direction;  /* +1 or -1 */
  double step;       /* the length to try next */
  double log_error;  /* log2 of the last accepted error estimate */
  double micro_step; /* the longest that is accurate enough */
  double first_size; /* of u when the run began */
} history;

typedef struct {
  int *directions;               /* asked for */
  int *fired;                    /* at the last event */
  double time;                   /* of the last event */
  double *start;                 /* the functions' values where the step starts ... */
  double *left, *right, *middle; /* ... and around a root */
} event_state;

struct merk_solver {
  merk_options options;
  merk_stats stats;
  scheme method;
  void *allocation; /* NULL if the memory is the caller's */
  int failure;      /* of a callback, until settle() reports it */
#if WITH_THREADS
  int threads;
#endif

  int substeps;           /* the m that the next two serve */
  run *runs;              /* one for each leg */
  long long fast_cost[2]; /* of a step, and of its embedded leg */

  int spectrum_known;
  spectrum bounds;
  double stable_step, resolving_step; /* the longest micro steps that the bounds allow */

  scalar *trial, *embedded; /* the step's result, and the same one order lower */
  scalar *spare[3];         /* free between steps */
  piece *pieces;
  real *atol; /* NULL if one serves all components */
  history past;
  event_state events;

  /* @fields */
};

static inline size_t dimension_of(const merk_solver *solver) {
#if WITH_RUNTIME_DIMENSION
  return solver->options.dimension;
#else
  (void)solver;
  return MERK_DIMENSION;
#endif
}

#if WITH_THREAD_MEMORY
static inline size_t threads_of(const merk_solver *solver) {
#if WITH_THREADS
  return (size_t)solver->threads;
#else
  (void)solver;
  return 1;
#endif
}

#endif
/* A state vector, with component ALIGNED_INDEX at the start of a cache line. It is written
 * before it is read, so memory that a run does not need is never touched. */
static scalar *reserve_state(const merk_solver *solver, arena *memory) {
  const size_t line = CACHE_LINE / sizeof(scalar), skew = (line - ALIGNED_INDEX % line) % line;
  const size_t n = dimension_of(solver);
  scalar *const start =
      reserve_uncleared(memory, n < SIZE_MAX - skew ? n + skew : n, sizeof(scalar));
  return start ? start + skew : NULL;
}

static inline void copy_state(const merk_solver *solver, scalar *to, const scalar *from) {
  memcpy(to, from, dimension_of(solver) * sizeof(scalar));
}

static inline void clear_state(const merk_solver *solver, scalar *x) {
  const size_t n = dimension_of(solver);
#if WITH_THREADS && !WITH_UNROLLED
  OPENMP(omp parallel for num_threads(solver->threads) if (n > 65536))
  for (size_t i = 0; i < n; ++i)
    x[i] = 0;
#else
  memset(x, 0, n * sizeof(scalar));
#endif
}

static inline int all_finite(const merk_solver *solver, const scalar *u) {
#if WITH_UNROLLED
  (void)solver;
  /* @finite */
#else
  const size_t n = dimension_of(solver);
  size_t faults = 0;
  for (size_t i = 0; i < n; ++i)
    faults += (size_t)!is_finite(u[i]);
  return faults == 0;
#endif
}
