/* print OPTIONS... ROWS SHOWN
 *
 * Integrates the task. Unless ROWS is "-", the rows go to that .npy file. If SHOWN holds the
 * word "csv" they are printed, under the line in the file "heading"; it may also hold "progress",
 * and "culprit", to look for the cause of a failure. "later" leaves out the start.
 */

#include "programs/task.c"

#include <float.h>

#include "programs/solver.c"

#include "programs/progress.c"

#include "programs/stiffness.c"

#include "programs/culprit.c"

#include "programs/csv.c"

#include "programs/frames.c"

typedef struct {
  const task *work;
  frame_file frames;
  row_format format;
  int prints_csv, started;
  double latest;  /* the time of the last row */
  double seconds; /* spent on output */
  merk_solver *solver;
  pace_record pace;
} printer;

static int print_row(double t, const scalar *u, void *user) {
  printer *const output = user;
  const double start = seconds_now();
  const size_t n = output->work->dimension;
  if (output->prints_csv && !output->started++)
    print_heading();
  if (output->prints_csv)
    print_number("", t);
  finish_row(&output->format, output->solver, t, u, n, output->prints_csv);
  require(fflush(stdout) == 0, "standard output");
  output->latest = t;
  save_frames(&output->frames, u, n, 1);
  follow_pace(&output->pace, output->solver, t, u, n);
  output->seconds += seconds_now() - start;
  return 0;
}

int main(int count, char **words) {
  if (count != 1 + OPTION_WORDS + 2)
    return EXIT_FAILURE;
  const char *const rows = words[1 + OPTION_WORDS], *const shown = words[2 + OPTION_WORDS];
  task work = read_task();
  printer output = {.work = &work, .latest = NAN, .prints_csv = strstr(shown, "csv") != NULL};
  output.frames = (frame_file){.name = rows, .per_slice = 1};
  output.format = read_format(strcmp(rows, "-") != 0);
  output.pace.recent.t = work.times[0];
  merk_options options = options_from(&work, words + 1);
  options.user = &output;

  const double start = seconds_now();
  double t = work.times[0];
  if (strstr(shown, "progress"))
    start_progress(&t, t, work.times[work.count - 1], "the time span");
  merk_solver *solver = NULL;
  int status = merk_create(&solver, &options);
  output.solver = solver;
  const size_t skipped = strstr(shown, "later") != NULL;
  if (status == MERK_OK)
    status = merk_observe(solver, &t, work.initial, work.times + skipped, work.count - skipped,
                          print_row);
  const int is_stopped = status == MERK_EVENT;
  if (is_stopped && !(fabs(output.latest - t) <= 4 * DBL_EPSILON * fabs(t)))
    (void)print_row(t, work.initial, &output);
  status = is_stopped ? MERK_OK : status;
  const double seconds = seconds_now() - start - output.seconds;
  end_progress();
  close_frames(&output.frames);
  close_format(&output.format);

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", seconds);
  report(outcome, "frames", (double)output.frames.count);
  report_counts(outcome, status, merk_get_stats(solver));
  report(outcome, "stopped", is_stopped);
  if (solver && status != MERK_OK && strstr(shown, "culprit")) {
    const double span = work.times[work.count - 1] - work.times[0];
    const double reach = options.step > 0 ? copysign(options.step, span) : 1e-6 * span;
    report_culprit(outcome, solver, &options, t, reach, work.initial, work.dimension);
  }
  if (status == MERK_OK || status == MERK_ERROR_TOO_MANY_STEPS)
    report(outcome, "held_down",
           is_held_down(solver, &options, &output.pace, t, work.initial, work.dimension));
  close_outcome(outcome, cause_of(status, &options), t);
  merk_destroy(solver);
  free(output.pace.states[0]);
  free(output.pace.states[1]);
  free_task(&work);
  return EXIT_SUCCESS;
}
