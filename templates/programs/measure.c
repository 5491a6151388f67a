/* measure OPTIONS... SECONDS OTHER OWN
 *
 * Integrates the job over and over until SECONDS have passed, and reports the shortest time, with
 * the solver's set-up. The solution is compared with the file OTHER, and saved as OWN. */

#include "programs/job.c"

#include "programs/solver.c"

#include "programs/solution.c"

#if WITH_GENERIC
/* From halves.c. */
void *open_halves(size_t dimension);
void close_halves(void *halves);
merk_slow_function slow_half;
merk_fast_function fast_half;

#endif
/* A step ends at every output time, so that the errors are those of the steps. */
static int solve(const job *work, const merk_options *options, double *t, scalar *rows,
                 merk_stats *stats) {
  const size_t n = work->dimension;
  merk_solver *solver = NULL;
  int status = merk_create(&solver, options);
  *t = work->times[0];
  for (size_t k = 1; k < work->count && status == MERK_OK; ++k) {
    memcpy(rows + k * n, rows + (k - 1) * n, n * sizeof(scalar));
    status = merk_integrate(solver, t, work->times[k], rows + k * n);
  }
  *stats = merk_get_stats(solver);
  merk_destroy(solver);
  return status;
}

int main(int count, char **words) {
  if (count != 1 + OPTION_WORDS + 3)
    return EXIT_FAILURE;
  char **const rest = words + 1 + OPTION_WORDS;
  job work = read_job();
  scalar *const rows = allocate_rows(&work);
  memcpy(rows, work.initial, work.dimension * sizeof(scalar));
  merk_options options = options_from(words + 1);
#if WITH_RUNTIME_DIMENSION
  options.dimension = work.dimension;
#endif
#if WITH_GENERIC
  /* @scheme */
  options.slow = slow_half;
  options.fast = fast_half;
  options.user = open_halves(work.dimension);
  require(options.user != NULL, "N and L");
#endif

  const double deadline = seconds_now() + strtod(rest[0], NULL);
  double t = 0, shortest = HUGE_VAL;
  merk_stats stats;
  int status = MERK_OK;
  do {
    const double start = seconds_now();
    status = solve(&work, &options, &t, rows, &stats);
    shortest = fmin(shortest, seconds_now() - start);
  } while (status == MERK_OK && seconds_now() < deadline);

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", shortest);
  report_counts(outcome, stats);
  if (status == MERK_OK)
    compare_and_save(outcome, &work, rows, rest[1], rest[2]);
  close_outcome(outcome, cause_of(status, &options), t);
#if WITH_GENERIC
  close_halves(options.user);
#endif
  free(rows);
  free_job(&work);
  return EXIT_SUCCESS;
}
