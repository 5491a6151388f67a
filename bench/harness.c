/* Times one solver on one problem, and prints the result as a Lua table.
 *
 *   PROGRAM STEPPER T_END STEPS SUBSTEPS TOLERANCE SECONDS save|compare FILE
 *
 * It solves again and again for SECONDS, at least once, and keeps the best time. The end state is
 * saved to FILE, or compared with the one there. A solver that gives up has an infinite error. */
#include "harness.h"
#include "clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double initial[DIMENSION], expected[DIMENSION];
static double state[DIMENSION] __attribute__((aligned(64)));

static int fail(const char *what, const char *subject) {
  (void)fprintf(stderr, "%s %s\n", what, subject);
  return EXIT_FAILURE;
}

/* Moves `expected` to or from a file, and returns whether all of it went. */
static int transfer(const char *path, int saving) {
  FILE *const file = fopen(path, saving ? "wb" : "rb");
  if (!file)
    return 0;
  const size_t moved = saving ? fwrite(expected, sizeof expected, 1, file)
                              : fread(expected, sizeof expected, 1, file);
  return fclose(file) == 0 && moved == 1;
}

static double largest_error(void) {
  double largest = 0;
  for (int i = 0; i < DIMENSION; ++i) {
    const double error = fabs(state[i] - expected[i]) / (1 + fabs(expected[i]));
    largest = fmax(largest, isnan(error) ? HUGE_VAL : error);
  }
  return largest;
}

int main(int argc, char **argv) {
  if (argc != 9)
    return fail(argv[0], "STEPPER T_END STEPS SUBSTEPS TOLERANCE SECONDS save|compare FILE");
  const settings run = {.stepper = argv[1],
                        .t_end = strtod(argv[2], NULL),
                        .steps = (int)strtol(argv[3], NULL, 10),
                        .substeps = (int)strtol(argv[4], NULL, 10),
                        .tolerance = strtod(argv[5], NULL)};
  const int saving = strcmp(argv[7], "save") == 0;
  set_initial(initial);

  effort spent = {0, 0, 0};
  outcome result;
  double best = HUGE_VAL;
  const double deadline = seconds_now() + strtod(argv[6], NULL);
  do {
    memcpy(state, initial, sizeof state);
    const double start = seconds_now();
    result = solve(&run, state, &spent);
    best = fmin(best, seconds_now() - start);
  } while (result == SOLVED && seconds_now() < deadline);
  if (result == UNKNOWN_STEPPER)
    return fail("unknown stepper", run.stepper);

  if (saving)
    memcpy(expected, state, sizeof state);
  if (!transfer(argv[8], saving))
    return fail(saving ? "cannot write" : "cannot read", argv[8]);
  const double error = result == SOLVED ? largest_error() : HUGE_VAL;
  printf("{ seconds = %.6e, slow_evals = %lld, fast_evals = %lld, vectors = %.2f, ", best,
         spent.slow_evals, spent.fast_evals, (double)spent.bytes / sizeof state);
  printf(isinf(error) ? "error = 1 / 0 }\n" : "error = %.6e }\n", error);
  return EXIT_SUCCESS;
}
