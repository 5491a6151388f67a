/* @banner */
#ifndef merk_INCLUDED
#define merk_INCLUDED

#include <stddef.h>

#if WITH_COMPLEX
#ifdef __cplusplus
#include <complex>
typedef std::complex<double> merk_scalar;
#else
#include <complex.h>
typedef double complex merk_scalar;
#endif
#elif WITH_FLOAT
typedef float merk_scalar;
#else
typedef double merk_scalar;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Problems whose names differ only in case share these, and a dimension if they agree on it. */
#ifndef MERK_CONSTANTS
#define MERK_CONSTANTS
#if !WITH_RUNTIME_DIMENSION
/* @dimension */
#endif
#if WITH_OBSERVABLES
/* @observables */
#endif

/* After an error, t and u hold the last good step, and the solver can be used again. */
enum {
  MERK_OK = 0,
  MERK_EVENT = 1,                  /* t and u are at the root of an event function */
  MERK_STOPPED = 2,                /* the observer ended the run; t and u are what it last saw */
  MERK_ERROR_NOT_FINITE = -1,      /* the state holds an infinity or a NaN */
  MERK_ERROR_STEP_REFUSED = -2,    /* a callback wants a shorter step, and there is none */
  MERK_ERROR_CALLBACK = -3,        /* a callback returned a negative value */
  MERK_ERROR_OPTION = -4,          /* see merk_check_options() */
  MERK_ERROR_ARGUMENT = -5,        /* a null pointer, or times that are not finite or in order */
  MERK_ERROR_MEMORY = -6,          /* no memory, or too little given */
  MERK_ERROR_NEEDS_STEP = -7,      /* the method has no error estimate: set options.step */
  MERK_ERROR_STEP_TOO_SMALL = -8,  /* H fell below min_step, or below what t can resolve */
  MERK_ERROR_TOO_MANY_STEPS = -9,  /* max_steps was reached */
  MERK_ERROR_BLOW_UP = -10,        /* the solution grows without bound in finite time */
  MERK_ERROR_TOO_STIFF = -11,      /* the kernel cannot serve L at this step and tolerance */
  MERK_ERROR_UNRESOLVED = -12,     /* N turns as fast as L, and max_steps cannot follow it */
  MERK_ERROR_EVENTS_PILE_UP = -13, /* the time between events has shrunk to round-off */
  MERK_ERROR_SPECTRUM = -14,       /* L oscillates or grows too fast for this kernel */
  MERK_ERROR_JACOBIAN = -15,       /* dF/du or dF/dt is not finite, and MERB needs it */
  MERK_ERROR_ROUND_OFF = -16,      /* L is so fast that round-off would swamp the result */
  MERK_ERROR_BATCH_EVENTS = -17,   /* a batch cannot serve events */
  MERK_ERROR_UNDETERMINED = -18,   /* the equation of a determined field has no single solution */
  MERK_ERROR_SINGULAR = -19        /* M is singular, or the constraints cannot be solved */
};
/* @other_dimension */
#undef MERK_DIMENSION
#endif

/* Callbacks return 0, a positive value for "try a shorter step", or a negative one to stop. */
typedef int merk_slow_function(double t, const merk_scalar *u, merk_scalar *out, void *user);
typedef int merk_fast_function(const merk_scalar *u, merk_scalar *out, void *user);
typedef int merk_event_function(double t, const merk_scalar *u, double *values, void *user);

/* Sees the solution at one output time. Any value but 0 ends the run there. */
typedef int merk_observer(double t, const merk_scalar *u, void *user);

#if WITH_REDUCTION
/* Replaces *value by its largest over all processes, and returns 0. */
typedef int merk_reduce_function(double *value, void *user);

#endif
#if WITH_PARAMETERS
typedef struct merk_parameters {
  /* @parameters */
} merk_parameters;

#endif
#if WITH_TABLES
/* `count` rows, each an argument and then its value. All are finite, and the arguments rise. */
typedef struct merk_table {
  const double *rows;
  size_t count;
} merk_table;

#endif
typedef struct merk_options {
  double step;               /* H, as a length; 0 adapts it to rtol and atol */
  int substeps;              /* m; 0 chooses it */
  double rtol;               /* the error of a step is kept below atol + rtol |u| ... */
  double atol;               /* ... in every component */
  const double *atol_vector; /* one atol for each component, or NULL; it is copied */
  double first_step;         /* 0 chooses it */
  double min_step;           /* 0 for no limit */
  double max_step;           /* 0 for no limit */
  long long max_steps;       /* in one call; 0 means 10^6 if H adapts, and else no limit */
  void *user;                /* passed to N and to every callback */

  size_t event_count;
  merk_event_function *events; /* writes event_count values; a root of one ends the call */
  const int *event_directions; /* each +1 (rising), -1 (falling) or 0; NULL for all 0; copied */
#if WITH_PARAMETERS

  merk_parameters parameters;
#endif
#if WITH_TABLES

  const merk_table *tables; /* by the order of their names; see merk_set_table() */
#endif
#if WITH_GENERIC

  const char *method;      /* by name */
  const char *stage_inner; /* the tableau of the stages' fast problems; NULL for the default */
  const char *final_inner; /* the tableau of the last fast problem; NULL for the default */
#endif
#if WITH_RUNTIME_DIMENSION

  size_t dimension; /* of this process's part of u */
#endif
#if WITH_SLOW_CALLBACK

  merk_slow_function *slow; /* out = N(t, u); out starts at zero */
#endif
#if WITH_FAST_CALLBACK

  merk_fast_function *fast; /* out = L u */
  double spectral_radius;   /* a bound on L's eigenvalues; 0 estimates it */
  size_t first_index;       /* with reduce: where this process's part starts in the whole u */
#endif
#if WITH_REDUCTION

  merk_reduce_function *reduce; /* for a u spread over processes; NULL for one process */
#endif

  const double *stops;        /* times at which a step must end, in any order; they are copied */
  size_t stop_count;          /* no step sees N from both sides of a stop */
  double fast_tolerance;      /* relative, of exact solves with a fixed H; 0 means 1e-11 */
  long long max_event_checks; /* in one step; 0 for as many as the solution needs */
} merk_options;

/* Totals since the solver was created. */
typedef struct merk_stats {
  long long steps;
  long long rejected_steps;
  long long slow_evals; /* calls of N */
  long long fast_evals; /* inner stages x micro steps, whichever kernel ran */
} merk_stats;

/* One solver serves one thread at a time. Solvers share nothing. */
typedef struct merk_solver merk_solver;

merk_options merk_default_options(void);

/* NULL if the options are good, or else a sentence on the first that is not. */
const char *merk_check_options(const merk_options *options);

/* On an error, *solver is NULL. Null options mean the defaults. */
int merk_create(merk_solver **solver, const merk_options *options);
void merk_destroy(merk_solver *solver);

/* With no heap: memory of any alignment and at least this size, which is 0 for bad options. */
size_t merk_memory_size(const merk_options *options);
int merk_create_in(merk_solver **solver, const merk_options *options, void *memory, size_t bytes);

#if WITH_PARAMETERS
int merk_set_parameters(merk_solver *solver, const merk_parameters *parameters);

#endif
#if WITH_TABLES
/* Replaces a table's rows, which are not copied. A wrong name or row is MERK_ERROR_ARGUMENT. */
int merk_set_table(merk_solver *solver, const char *name, const double *rows, size_t count);

#endif
/* Forgets what the solver has learned. Call it when data behind `user` has changed L. */
void merk_reset(merk_solver *solver);

/* One step from t to t + H, with no error control and no events. H may be negative. */
int merk_step(merk_solver *solver, double t, double H, merk_scalar *u);

/* Takes *t and u to t_end, forwards or backwards, or to the first event before it. */
int merk_integrate(merk_solver *solver, double *t, double t_end, merk_scalar *u);

/* Integrates to the last of `times`, and writes one row of `out` for each of them without
 * shortening a step. If it returns early, the rows up to *t are written. */
int merk_sample(merk_solver *solver, double *t, merk_scalar *u, const double *times, size_t count,
                merk_scalar *out);

/* The same, but each row goes to the observer and is not kept. */
int merk_observe(merk_solver *solver, double *t, merk_scalar *u, const double *times, size_t count,
                 merk_observer *observer);

#if WITH_BATCH
/* Takes `count` members to t_end. t, parameters and status have an entry for each, and u has a row.
 * NULL parameters mean the solver's. Returns the first status that is not MERK_OK, if there is one.
 */
int merk_integrate_many(merk_solver *solver, size_t count, double *t, double t_end, merk_scalar *u,
#if WITH_PARAMETERS
                        const merk_parameters *parameters, int *status);
#else
                        const void *parameters, int *status);
#endif

/* The same, to the last of `times`. `out` gets time_count rows for each member, as from
 * merk_sample(); of a member that fails, only those up to its t count. */
int merk_sample_many(merk_solver *solver, size_t count, double *t, merk_scalar *u,
                     const double *times, size_t time_count, merk_scalar *out,
#if WITH_PARAMETERS
                     const merk_parameters *parameters, int *status);
#else
                     const void *parameters, int *status);
#endif

#endif
/* After MERK_EVENT: +1 if event function `index` rose through zero, -1 if it fell, else 0. */
int merk_event_direction(const merk_solver *solver, size_t index);

#if WITH_OBSERVABLES
/* Writes the problem's MERK_OBSERVABLE_COUNT observables, in the order of its file. */
int merk_observables(merk_solver *solver, double t, const merk_scalar *u, merk_scalar *out);

#endif
/* The two halves of the right-hand side: out = N(t, u) and out = L u. u and out must differ. */
int merk_apply_slow(merk_solver *solver, double t, const merk_scalar *u, merk_scalar *out);
int merk_apply_fast(merk_solver *solver, const merk_scalar *u, merk_scalar *out);

merk_stats merk_get_stats(const merk_solver *solver);
const char *merk_strerror(int status);

#ifdef __cplusplus
}
#endif

#endif
