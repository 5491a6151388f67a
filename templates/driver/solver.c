/* ---- The solver ---- */

/* One of the fast problems that lead from u to the new u, as the last step left it. */
typedef struct {
  const scalar *start;
  const scalar *forcing[FORCING_TERMS];
} piece;

/* What one step hands to the next. A run goes on over calls that each begin where the last ended.
 */
typedef struct {
  int valid;        /* the run stopped at `t` with the state in `trial` */
  int adapts;       /* H does */
  int is_first;     /* no step has been accepted since the run began, or since a stop */
  int knows_slow;   /* `slow` is N at the current t and u */
  int saw_nothing;  /* the last forcing met N exactly, which says nothing of what is to come */
  int has_acted;    /* N has limited a step */
  double t, began;  /* now, and when the run began */
  double elapsed;   /* from then to the end of the step in hand ... */
  double span;      /* ... and to the end of the call or its next stop */
  double lag;       /* of t behind the sum of the steps, which a late clock would round away */
  double direction; /* +1 or -1 */
  double step;      /* the length to try next */
  double log_error; /* log2 of the last accepted error estimate */
#if WITH_LINEARISATION
  double log_ideal; /* log2 of the length at which that step would just have passed */
#endif
  double first_size;   /* of u when the run began */
  double watched_turn; /* radians of L since N gave cause to watch an orbit */
  double lull;         /* the time since N last limited a step */
  double lull_step;    /* the longest step meanwhile */
  double blind_steps;  /* 1, plus the steps that have spent the tolerance on an unresolved N */
} history;

typedef struct {
  int direction;      /* asked for */
  int fired;          /* at the last event: +1, -1 or 0 */
  double zero;        /* values up to this size are round-off at that root */
  double time, gap;   /* when it last fired, and how long after the time before */
  double slope, bend; /* its first and second derivatives in t, by the last checks */
  double longest_gap;
  int closing;            /* gaps in a row that were far shorter than that */
  double peak, last_peak; /* of its size since it last fired, and in the gap before */
  double highest;         /* of all its peaks */
  int jumped;             /* over zero at the last event, instead of passing through it */
} event_record;

typedef struct {
  event_record *of;              /* each function */
  double time;                   /* that the last step reached */
  double last_gap;               /* between the last two checks; 0 before there are two */
  double *start;                 /* the functions' values where the step starts ... */
  double *left, *right, *middle; /* ... and around a root */
} event_state;

struct merk_solver {
  merk_options options;
  merk_stats stats;
#if WITH_GENERIC
  method_traits method;
#endif
  void *allocation; /* NULL if the memory is the caller's */
#if WITH_REDUCTION
  int failure; /* of a callback, until settle() reports it */
#endif
#if WITH_THREADS
  int threads;
#endif
#if WITH_PYTHON
  int (*poll)(void *); /* lets Python handle Ctrl-C */
  int calls_before_poll;
#endif

  int spectrum_known;
  spectrum bounds;
  double earliest, latest; /* N is called at no time outside these */
  double *stops;           /* rising */

  scalar *slow;             /* N(t, u) */
  scalar *trial, *embedded; /* the step's result, and the same one order lower */
  scalar *witness;          /* a value of N that the last forcing was not made from */
  scalar *spare[3];         /* free between steps */
  piece *pieces;
  real *atol; /* NULL if one serves all components */
  history past;
  event_state events;

  /* @fields */
};

static inline method_traits method_of(const merk_solver *solver) {
#if WITH_GENERIC
  return solver->method;
#else
  /* @method */
  (void)solver;
  return method;
#endif
}

static inline size_t dimension_of(const merk_solver *solver) {
#if WITH_RUNTIME_DIMENSION
  return solver->options.dimension;
#else
  (void)solver;
  return MERK_DIMENSION;
#endif
}
