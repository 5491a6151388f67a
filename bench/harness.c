/* Times one solver on one problem, and prints the result as a Lua table.
 *
 *   PROGRAM STEPPER T_END STEPS SUBSTEPS TOLERANCE SECONDS PATIENCE save|compare FILE
 *
 * It solves again and again for SECONDS, at least once, and keeps the best time. The end state is
 * saved to FILE, or compared with the one there. A solver that gives up has an infinite error,
 * and one whose run outlasts PATIENCE seconds an infinite time too; 0 sets no limit. */
#define SHARED __attribute__((aligned(64)))
#include "harness.h"

#include "../templates/programs/timing.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Present in a program that is linked with FFTW. */
int fftw_import_wisdom_from_filename(const char *path) __attribute__((weak));
int fftw_export_wisdom_to_filename(const char *path) __attribute__((weak));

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

typedef struct {
  settings run;
  double patience;
  effort spent;
  outcome result;
} trial;

static void lose_patience(int signal_number) {
  static const char result[] = "{ seconds = 1 / 0, error = 1 / 0 }\n";
  (void)signal_number;
  _exit(write(STDOUT_FILENO, result, sizeof result - 1) < 0);
}

static void set_alarm(double seconds) {
  const struct itimerval timer = {.it_value = {(time_t)seconds, (long)(1e6 * fmod(seconds, 1))}};
  setitimer(ITIMER_REAL, &timer, NULL);
}

static void prepare(void *context) {
  memcpy(state, initial, sizeof state);
  set_alarm(((trial *)context)->patience);
}

static int attempt(void *context) {
  trial *const current = context;
  current->result = solve(&current->run, state, &current->spent);
  return current->result != SOLVED;
}

/* One untimed step makes FFTW's plans. Its wisdom is kept beside the program for the next start. */
static void plan_transforms(const char *program, const settings *run) {
  char path[4096];
  (void)snprintf(path, sizeof path, "%s.wisdom", program);
  trial brief = {.run = *run};
  brief.run.t_end *= 1e-6;
  brief.run.steps = run->steps > 0;
  fftw_import_wisdom_from_filename(path);
  prepare(&brief);
  attempt(&brief);
  fftw_export_wisdom_to_filename(path);
}

/* Every repeat pays for the first touch of a large solver's memory, as a single run would. Left
 * alone, glibc keeps freed blocks of up to 32 MB mapped, which favours some sizes. */
static void return_freed_memory(void) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 20);
#endif
}

int main(int argc, char **argv) {
  if (argc != 10)
    return fail(argv[0],
                "STEPPER T_END STEPS SUBSTEPS TOLERANCE SECONDS PATIENCE save|compare FILE");
  const settings run = {.stepper = argv[1],
                        .t_end = strtod(argv[2], NULL),
                        .steps = (int)strtol(argv[3], NULL, 10),
                        .substeps = (int)strtol(argv[4], NULL, 10),
                        .tolerance = strtod(argv[5], NULL)};
  const int saving = strcmp(argv[8], "save") == 0;
  return_freed_memory();
  set_initial(initial);

  if (fftw_import_wisdom_from_filename)
    plan_transforms(argv[0], &run);
  (void)signal(SIGALRM, lose_patience);

  trial timed = {.run = run, .patience = strtod(argv[7], NULL)};
  const double best = shortest_time(prepare, attempt, &timed, strtod(argv[6], NULL));
  set_alarm(0);
  const effort spent = timed.spent;
  const outcome result = timed.result;
  if (result == UNKNOWN_STEPPER)
    return fail("unknown stepper", run.stepper);

  if (saving)
    memcpy(expected, state, sizeof state);
  if (!transfer(argv[9], saving))
    return fail(saving ? "cannot write" : "cannot read", argv[9]);
  const double error = result == SOLVED ? largest_error() : HUGE_VAL;
  printf("{ seconds = %.6e, slow_evals = %lld, fast_evals = %lld, vectors = %.2f, ", best,
         spent.slow_evals, spent.fast_evals, (double)spent.bytes / sizeof state);
  printf("steps_taken = %lld, ", spent.steps);
  printf(isinf(error) ? "error = 1 / 0 }\n" : "error = %.6e }\n", error);
  return EXIT_SUCCESS;
}
