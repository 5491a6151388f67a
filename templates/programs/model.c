/* What the Python package adds to an integrator: a whole run in one call. */

/* @header */

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef merk_scalar scalar;

#include "programs/distance.c"

#include "programs/stiffness.c"

#include "programs/noise.c"

/* python/merkgen/engine.py has the same fields. The solver's `user` points here. */
typedef struct {
  const merk_options *options;
  const double *values; /* of the parameters */
  const scalar *start;  /* NULL for that which follows from them */
  const double *times;
  size_t count;
  scalar *rows;
  size_t dimension;
  scalar *u;
  double t;
  size_t reached;        /* rows */
  long long stats[4];    /* of this run */
  long long tried_steps; /* the most that a run had which was tried for stiffness */
  int is_held_down;
  double *firings; /* the place and the time of each event that fired; see merkgen_model_free() */
  size_t firing_count, firing_room;
  struct model_run *run;
} model_job;

typedef struct model_run {
  merk_solver *solver;
  pace_record pace;
  int lacks_memory;
} model_run;

static void set_start(const double *values, scalar *out) {
  (void)values, (void)out, (void)noise_at;
  /* @start */
}

#if WITH_PARAMETERS
enum { VALUE_COUNT = sizeof(merk_parameters) / sizeof(double) };

static int set_values(merk_solver *solver, const double *values) {
  merk_parameters parameters;
  memcpy(parameters.values, values, sizeof parameters.values);
  return merk_set_parameters(solver, &parameters);
}
#else
enum { VALUE_COUNT = 0 };

static int set_values(merk_solver *solver, const double *values) {
  (void)solver, (void)values;
  return MERK_OK;
}
#endif

void merkgen_model_start(size_t members, const double *values, size_t dimension, scalar *out) {
  for (size_t k = 0; k < members; ++k)
    set_start(values + k * VALUE_COUNT, out + k * dimension);
}

#if WITH_OBSERVABLES
/* Of each member's rows. With no values, the solver's parameters stay. */
void merkgen_model_observe(merk_solver *solver, const model_job *job, size_t members,
                           const double *values, scalar *out) {
  const scalar *row = job->rows;
  for (size_t k = 0; k < members; ++k) {
    if (values)
      (void)set_values(solver, values + k * VALUE_COUNT);
    for (size_t j = 0; j < job->count; ++j, row += job->dimension, out += MERK_OBSERVABLE_COUNT)
      (void)merk_observables(solver, job->times[j], row, out);
  }
}

#endif
#if WITH_EVENTS
void merk_python_listen(merk_solver *solver, void (*listener)(size_t, double, void *));

static void keep_firing(size_t event, double t, void *user) {
  model_job *const job = user;
  if (job->firing_count == job->firing_room) {
    double *const more = realloc(job->firings, (2 * job->firing_room + 16) * 2 * sizeof(double));
    job->run->lacks_memory |= !more;
    if (!more)
      return;
    job->firings = more;
    job->firing_room = 2 * job->firing_room + 16;
  }
  job->firings[2 * job->firing_count] = (double)event;
  job->firings[2 * job->firing_count++ + 1] = t;
}

#endif
void merkgen_model_free(model_job *job) {
  free(job->firings);
}

static int keep_row(double t, const scalar *u, void *user) {
  model_job *const job = user;
  memcpy(job->rows + job->reached++ * job->dimension, u, job->dimension * sizeof(scalar));
  follow_pace(&job->run->pace, job->run->solver, t, u, job->dimension);
  return 0;
}

/* No run depends on the one before. */
static int begin(merk_solver *solver, model_job *job) {
  if (job->start)
    memcpy(job->u, job->start, job->dimension * sizeof(scalar));
  else
    set_start(job->values, job->u);
  job->reached = job->firing_count = 0;
  job->is_held_down = 0;
  merk_reset(solver);
#if WITH_EVENTS
  merk_python_listen(solver, keep_firing);
#endif
  return set_values(solver, job->values);
}

int merkgen_model_solve(merk_solver *solver, model_job *job) {
  const merk_stats before = merk_get_stats(solver);
  model_run run = {.solver = solver, .pace = {.recent.t = job->t, .earlier_steps = before.steps}};
  job->run = &run;
  int status = begin(solver, job);
  if (status == MERK_OK)
    status = merk_observe(solver, &job->t, job->u, job->times, job->count, keep_row);

  const merk_stats after = merk_get_stats(solver);
  job->stats[0] = after.steps - before.steps;
  job->stats[1] = after.rejected_steps - before.rejected_steps;
  job->stats[2] = after.slow_evals - before.slow_evals;
  job->stats[3] = after.fast_evals - before.fast_evals;
  /* The trial takes some steps, which a fit should not pay for in each of its runs. */
  const int is_longer = status == MERK_OK && job->stats[0] > 2 * job->tried_steps;
  if (is_longer || status == MERK_ERROR_TOO_MANY_STEPS) {
    job->tried_steps = job->stats[0];
    job->is_held_down =
        is_held_down(solver, job->options, &run.pace, job->t, job->u, job->dimension);
  }
  free(run.pace.states[0]);
  free(run.pace.states[1]);
  job->run = NULL;
  return run.lacks_memory ? MERK_ERROR_MEMORY : status;
}
