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

int merk_integrate_many(merk_solver *solver, size_t count, double *t, double t_end, merk_scalar *u,
#if WITH_PARAMETERS
                        const merk_parameters *parameters,
#else
                        const void *parameters,
#endif
                        int *status) {
  if (!solver || (count > 0 && (!t || !u || !status)))
    return MERK_ERROR_ARGUMENT;
  int refusal = solver->options.events ? MERK_ERROR_BATCH_EVENTS : MERK_OK;
  if (solver->options.step == 0 && method_of(solver).embedded_order == 0)
    refusal = MERK_ERROR_NEEDS_STEP;
  for (size_t member = 0; member < count && refusal != MERK_OK; ++member)
    status[member] = refusal;
  if (refusal != MERK_OK)
    return refusal;

  batch work = {.count = count, .t_end = t_end, .first_start = HUGE_VAL};
  for (size_t member = 0; member < count; ++member)
    work.first_start = isfinite(t[member]) ? note_start(solver, t[member]) : work.first_start;
  work.t = t, work.u = u, work.status = status;
#if WITH_PARAMETERS
  work.parameters = parameters;
#else
  (void)parameters;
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
  for (size_t member = 0; member < count; ++member)
    if (status[member] != MERK_OK)
      return status[member];
  return MERK_OK;
}
