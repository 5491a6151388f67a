/* @expects find_method */
/* ---- The solver ---- */

/* One of the fast problems that lead from u to the new u, as the last step left it. */
typedef struct {
  const scalar *start;
  const scalar *forcing[FORCING_TERMS];
} piece;

/* A run goes on over calls that each begin where the last ended. */
typedef struct {
  int valid;         /* the run stopped at `t` with the state in `trial` */
  int adapts;        /* H does */
  int is_at_stop;    /* where the stretch in hand began */
  int is_first;      /* no earlier step vouches for the one in hand */
  int knows_slow;    /* `slow` is N at the current t and u */
  size_t resting;    /* components that have not left an exact rest */
  double t, began;   /* now, and when the run began */
  double elapsed;    /* from then to the end of the step in hand ... */
  double span;       /* ... and to the end of the call or its next stop */
  double direction;  /* +1 or -1 */
  double first_size; /* of u when the run began */
} run_state;

typedef struct {
  int direction;      /* asked for */
  int fired;          /* at the last event: +1, -1 or 0 */
  double zero;        /* values up to this size are round-off at that root */
  double time, gap;   /* when it last fired, and how long after the time before */
  double slope, bend; /* its first and second derivatives in t, by the last checks */
  double came_at;     /* the first of those at the root that the call began on; else 0 */
  double longest_gap;
  int closing;            /* gaps in a row that were far shorter than that */
  double peak, last_peak; /* of its size since it last fired, and in the gap before */
  double highest;         /* of all its peaks */
  int jumped;             /* over zero at the last event, instead of passing through it */
} event_record;

typedef struct {
  event_record *of;              /* each function */
  double time;                   /* that the last step reached ... */
  double checksum;               /* ... and of the state there, if that was an event */
  int was_changed;               /* the caller has changed that state */
  double last_gap;               /* between the last two checks; 0 before there are two */
  double *start;                 /* the functions' values where the step starts ... */
  double *left, *right, *middle; /* ... and around a root */
} event_state;

struct merk_solver {
  merk_options options;
  merk_stats stats;
  void *allocation; /* NULL if the memory is the caller's */
  int failure;      /* of a callback, until settle() reports it */
  int threads;
#if WITH_PYTHON
  int (*poll)(void *); /* lets Python handle Ctrl-C */
  int calls_before_poll;
#endif

  int spectrum_known;
  spectrum bounds;
  double earliest, latest; /* N is called at no time outside these */
  double *stops;           /* rising */

  scalar *trial; /* the state after the step in hand */

  /* Vectors in the space of a step. */
  const scalar *start;       /* of its first fast problem */
  scalar *slow;              /* N there */
  scalar *result, *embedded; /* of its last, and the same one order lower */
  scalar *witness;           /* a value of N that the last forcing was not made from */
  piece *pieces;
  unsigned char *is_resting; /* for each component; NULL if none is ever taken to be */
  real *atol;                /* NULL if one serves all components */
  run_state run;
  controller control;
  outlook ahead;
  event_state events;

  /* @fields */
};

#if WITH_GENERIC
static inline method_traits method_for(const merk_options *options) {
  return find_method(options->method)->traits;
}

static inline method_traits method_of(const merk_solver *solver) {
  return solver->work.method->traits;
}
#else
static inline method_traits method_for(const merk_options *options) {
  /* @method */
  (void)options;
  return method;
}

static inline method_traits method_of(const merk_solver *solver) {
  return method_for(&solver->options);
}
#endif

static inline size_t dimension_for(const merk_options *options) {
#if WITH_RUNTIME_DIMENSION
  return options->dimension;
#else
  (void)options;
  return MERK_DIMENSION;
#endif
}

static inline size_t dimension_of(const merk_solver *solver) {
  return dimension_for(&solver->options);
}
