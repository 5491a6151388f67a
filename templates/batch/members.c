/* @needs driver */
/* ---- Batches: who works on which member ---- */

#if WITH_PARAMETERS
typedef merk_parameters member_parameters;
#else
typedef void member_parameters;
#endif

/* One call of merk_integrate_many() or merk_sample_many(), which all threads share. */
typedef struct {
  size_t count, unclaimed;
  double *t, t_end;
  double first_start; /* of any call of this solver, for the file's events */
  scalar *u;
  const member_parameters *parameters;
  int *status;
  const double *times; /* of each member's rows */
  size_t time_count;
  scalar *rows;
  volatile int is_interrupted;
} batch;

#if WITH_BATCH_LANES
enum { MEMBERS_IN_A_CLAIM = 32 };
#else
enum { MEMBERS_IN_A_CLAIM = 4 };
#endif

/* What one thread works with. */
typedef struct worker {
#if WITH_BATCH_LANES
  lane_group groups[GROUPS_IN_TURN];
  lane_map links[LINK_COUNT + 1];
#if WITH_BATCH_SUBSTEPS
  lane_chain chain;
#endif
#endif
  const merk_solver *solver;
  merk_solver *single;
  batch *work;
  size_t next, last; /* the members that it has claimed and not begun */
  merk_stats stats;
} worker;

/* Returns whether there was a member left. */
static int claim_member(worker *self, size_t *member) {
  batch *const work = self->work;
  if (self->next == self->last && self->last < work->count) {
    size_t first = 0;
#if WITH_THREADS
    OPENMP(omp critical)
#endif
    {
      first = work->unclaimed;
      work->unclaimed += MEMBERS_IN_A_CLAIM;
    }
    self->next = first < work->count ? first : work->count;
    self->last =
        work->count - self->next > MEMBERS_IN_A_CLAIM ? first + MEMBERS_IN_A_CLAIM : work->count;
  }
  *member = self->next;
  self->next += *member < self->last;
  return *member < self->last && !work->is_interrupted;
}

#if WITH_PARAMETERS
static const merk_parameters *parameters_of(const worker *self, size_t member) {
  return self->work->parameters ? &self->work->parameters[member]
                                : &self->solver->options.parameters;
}

#endif
static void add_stats(merk_stats *sum, merk_stats more) {
  sum->steps += more.steps;
  sum->rejected_steps += more.rejected_steps;
  sum->slow_evals += more.slow_evals;
  sum->fast_evals += more.fast_evals;
}

static scalar *rows_of(const batch *work, size_t member) {
  return work->rows + member * work->time_count * MERK_DIMENSION;
}

/* Gives a member, from its start, to a solver of its own. */
static void solve_alone(worker *self, size_t member) {
  batch *const work = self->work;
  merk_solver *const single = self->single;
  (void)note_start(single, work->first_start);
#if WITH_TABLES
  single->options.tables = self->solver->options.tables;
#endif
#if WITH_PARAMETERS
  int status = merk_set_parameters(single, parameters_of(self, member));
#else
  int status = MERK_OK;
  merk_reset(single);
#endif
  single->stats = (merk_stats){0};
  scalar *const u = work->u + member * MERK_DIMENSION;
  if (status == MERK_OK)
    status = work->time_count > 0 ? merk_sample(single, &work->t[member], u, work->times,
                                                work->time_count, rows_of(work, member))
                                  : merk_integrate(single, &work->t[member], work->t_end, u);
#if WITH_PYTHON
  if (single->poll && single->calls_before_poll < 0)
    work->is_interrupted = 1;
#endif
  work->status[member] = status;
  add_stats(&self->stats, single->stats);
}
