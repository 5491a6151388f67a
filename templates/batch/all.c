/* @needs driver */
#if WITH_BATCH_LANES
#include "batch/lanes.c"

/* @tables */

/* @control_types */

#include "batch/group.c"

/* @products */

/* @slow */

/* @step */

/* @maps */

#include "batch/fixed.c"

#if WITH_EMBEDDING
/* @control */

#include "batch/adaptive.c"

#endif
#endif
#include "batch/members.c"

#if WITH_BATCH_LANES
#include "batch/rows.c"

/* @seats */
#else
static void work_on_batch(worker *self) {
  for (size_t member = 0; claim_member(self, &member);)
    solve_alone(self, member);
}
#endif

/* Gives each thread a worker, with a solver of its own. */
static void place_workers(merk_solver *solver, const merk_options *options, arena *memory) {
  solver->workers = reserve_uncleared(memory, threads_of(solver), sizeof(worker *));
  for (size_t k = 0; k < threads_of(solver); ++k) {
    worker *const made = reserve_uncleared(memory, 1, sizeof(worker));
    merk_solver measured, *const single = place_solver(&measured, options, memory);
    if (made) {
      solver->workers[k] = made;
      made->solver = solver;
      made->single = single;
      (void)derive_entries(single);
    }
  }
}

static int are_in_order(const double *times, size_t count) {
  const double span = times[count - 1] - times[0];
  for (size_t k = 1; k < count; ++k)
    if (!(span >= 0 ? times[k] >= times[k - 1] : times[k] <= times[k - 1]))
      return 0;
  return isfinite(span);
}

/* Does the work of both public functions. */
static int run_batch(merk_solver *solver, batch work) {
  const size_t count = work.count;
  int *const status = work.status;
  if (!solver || (count > 0 && (!work.t || !work.u || !status)))
    return MERK_ERROR_ARGUMENT;
  int refusal = solver->options.events ? MERK_ERROR_BATCH_EVENTS : MERK_OK;
  if (solver->options.step == 0 && method_of(solver).embedded_order == 0)
    refusal = MERK_ERROR_NEEDS_STEP;
  if (work.time_count > 0 &&
      !(work.times && work.rows && are_in_order(work.times, work.time_count)))
    refusal = MERK_ERROR_ARGUMENT;
  for (size_t member = 0; member < count && refusal != MERK_OK; ++member)
    status[member] = refusal;
  if (refusal != MERK_OK)
    return refusal;

  work.first_start = HUGE_VAL;
  for (size_t member = 0; member < count; ++member)
    work.first_start =
        isfinite(work.t[member]) ? note_start(solver, work.t[member]) : work.first_start;
#if WITH_PYTHON
  /* The first worker is on the caller's thread. */
  solver->workers[0]->single->poll = solver->poll;
  solver->workers[0]->single->calls_before_poll = solver->calls_before_poll;
#endif
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (count > MEMBERS_IN_A_CLAIM))
#endif
  for (size_t k = 0; k < threads_of(solver); ++k) {
    worker *const self = solver->workers[k];
    self->work = &work;
    self->next = self->last = 0;
    self->stats = (merk_stats){0};
    work_on_batch(self);
    self->work = NULL;
  }
  for (size_t k = 0; k < threads_of(solver); ++k)
    add_stats(&solver->stats, solver->workers[k]->stats);
  if (work.is_interrupted)
    return MERK_ERROR_CALLBACK;
  for (size_t member = 0; member < count; ++member)
    if (status[member] != MERK_OK)
      return status[member];
  return MERK_OK;
}

int merk_integrate_many(merk_solver *solver, size_t count, double *t, double t_end, merk_scalar *u,
                        const member_parameters *parameters, int *status) {
  batch work = {.count = count, .t_end = t_end, .parameters = parameters};
  work.t = t, work.u = u, work.status = status;
  return run_batch(solver, work);
}

int merk_sample_many(merk_solver *solver, size_t count, double *t, merk_scalar *u,
                     const double *times, size_t time_count, merk_scalar *out,
                     const member_parameters *parameters, int *status) {
  if (time_count == 0)
    return MERK_ERROR_ARGUMENT;
  batch work = {.count = count, .times = times, .time_count = time_count, .parameters = parameters};
  work.t = t, work.u = u, work.status = status, work.rows = out;
  work.t_end = times ? times[time_count - 1] : 0;
  return run_batch(solver, work);
}
