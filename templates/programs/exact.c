/* exact OTHER OWN
 *
 * Compares the problem's exact solution with the file OTHER, saves it as OWN, and reports how far
 * it starts from `initial`. */

#include "programs/task.c"

#include "programs/solution.c"

/* From exact_body.c. */
int merkgen_exact(double t, scalar *out, size_t n, void *user);

int main(int count, char **words) {
  if (count != 3)
    return EXIT_FAILURE;
  task work = read_task();
  const size_t n = work.dimension;
  scalar *const rows = allocate_rows(&work);
  const char *failure = NULL;
  const double start = seconds_now();
  double t = 0;
  for (size_t k = 0; k < work.count && !failure; ++k) {
    t = work.times[k];
    if (merkgen_exact(t, rows + k * n, n, NULL) != 0)
      failure = "it returned a status that is not 0";
    else if (!isfinite(distance(rows + k * n, NULL, n)))
      failure = "it is not finite";
  }

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", seconds_now() - start);
  compare_and_save(outcome, &work, rows, words[1], words[2]);
  report(outcome, "start_distance", distance(rows, work.initial, n));
  close_outcome(outcome, failure, t);
  free(rows);
  free_task(&work);
  return EXIT_SUCCESS;
}
