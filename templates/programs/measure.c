/* measure OPTIONS... SECONDS OTHER OWN
 *
 * Integrates the task over and over until SECONDS have passed, and reports the shortest time, with
 * the solver's set-up. The solution is compared with the file OTHER, and saved as OWN. */

#include "programs/task.c"

#include "programs/solver.c"

#include "programs/solution.c"

#if WITH_GENERIC
/* From halves.c. */
void *open_halves(size_t dimension, const double *parameters);
void guide_steps(double *max_step, const double **stops, size_t *stop_count);
void close_halves(void *halves);
merk_slow_function slow_half;
merk_fast_function fast_half;

#endif
typedef struct {
  const task *work;
  const merk_options *options;
  scalar *rows;
  double t;
  int status;
  merk_stats stats;
} attempt;

/* A step ends at every output time, so that the errors are those of the steps. */
static int solve(void *context) {
  attempt *const run = context;
  const size_t n = run->work->dimension;
  merk_solver *solver = NULL;
  run->status = merk_create(&solver, run->options);
  run->t = run->work->times[0];
  for (size_t k = 1; k < run->work->count && run->status == MERK_OK; ++k) {
    scalar *const u = run->rows + k * n;
    memcpy(u, u - n, n * sizeof(scalar));
    run->status = merk_integrate(solver, &run->t, run->work->times[k], u);
  }
  run->stats = merk_get_stats(solver);
  merk_destroy(solver);
  return run->status;
}

int main(int count, char **words) {
  if (count != 1 + OPTION_WORDS + 3)
    return EXIT_FAILURE;
  char **const rest = words + 1 + OPTION_WORDS;
  task work = read_task();
  scalar *const rows = allocate_rows(&work);
  memcpy(rows, work.initial, work.dimension * sizeof(scalar));
  merk_options options = options_from(&work, words + 1);
#if WITH_GENERIC
  /* @scheme */
  guide_steps(&options.max_step, &options.stops, &options.stop_count);
  options.slow = slow_half;
  options.fast = fast_half;
  options.user = open_halves(work.dimension, work.parameters);
  require(options.user != NULL, "N and L");
#endif

  attempt run = {.work = &work, .options = &options, .rows = rows};
  const double shortest = shortest_time(NULL, solve, &run, strtod(rest[0], NULL));

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", shortest);
  report_counts(outcome, run.status, run.stats);
  if (run.status == MERK_OK)
    compare_and_save(outcome, &work, rows, rest[1], rest[2]);
  close_outcome(outcome, cause_of(run.status, &options), run.t);
#if WITH_GENERIC
  close_halves(options.user);
#endif
  free(rows);
  free_task(&work);
  return EXIT_SUCCESS;
}
