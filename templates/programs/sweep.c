/* sweep OPTIONS... ROWS SHOWN
 *
 * Integrates the task for each member of a grid of parameters, a chunk of members at a time. Unless
 * ROWS is "-", the end states go to that .npy file, with NaN for a member that failed. SHOWN
 * is as for print.
 */

#include "programs/task.c"

#include "programs/solver.c"

#include "programs/progress.c"

#include "programs/csv.c"

#include "programs/frames.c"

#include "programs/noise.c"

typedef struct {
  size_t parameter; /* its place among the values */
  double from, to;
  size_t count;
  int is_logarithmic;
} axis;

/* @axes */

enum { AXES = sizeof axes / sizeof *axes };

/* Chunks double while they are quick, so that rows and progress keep coming. */
enum { FIRST_CHUNK = 64, MOST_CHUNK_VALUES = 1 << 17 };
static const double QUICK_SECONDS = 0.1;

typedef struct {
  size_t first, count; /* of its members, in the whole sweep */
  merk_parameters *parameters;
  double *t;
  scalar *u;
  int *status;
} chunk;

/* One rounding, so that the tenths between whole numbers print as tenths. */
static double between(double from, double to, size_t k, size_t last) {
  return (double)(((long double)from * (last - k) + (long double)to * k) / last);
}

/* The last axis runs fastest. */
static double swept_value(size_t member, size_t which) {
  for (size_t later = which + 1; later < AXES; ++later)
    member /= axes[later].count;
  const axis along = axes[which];
  const size_t k = member % along.count, last = along.count - 1;
  if (k == 0 || k == last)
    return k == 0 ? along.from : along.to;
  if (along.is_logarithmic)
    return pow(10, between(log10(along.from), log10(along.to), k, last));
  return between(along.from, along.to, k, last);
}

static void set_initial(const task *work, const double *values, scalar *out) {
  (void)work, (void)values, (void)noise_at;
  /* @initial */
}

static void fill(chunk *members, const task *work, const merk_parameters *defaults) {
  for (size_t i = 0; i < members->count; ++i) {
    members->parameters[i] = *defaults;
    double *const values = members->parameters[i].values;
    for (size_t which = 0; which < AXES; ++which)
      values[axes[which].parameter] = swept_value(members->first + i, which);
    members->t[i] = work->times[0];
    set_initial(work, values, members->u + i * work->dimension);
  }
}

static void integrate(merk_solver *solver, chunk *members, const task *work) {
#if WITH_BATCH
  merk_integrate_many(solver, members->count, members->t, work->times[1], members->u,
                      members->parameters, members->status);
#else
  for (size_t i = 0; i < members->count; ++i) {
    members->status[i] = merk_set_parameters(solver, &members->parameters[i]);
    merk_reset(solver);
    if (members->status[i] == MERK_OK)
      members->status[i] =
          merk_integrate(solver, &members->t[i], work->times[1], members->u + i * work->dimension);
  }
#endif
}

static void print_chunk(const row_format *format, merk_solver *solver, const chunk *members,
                        size_t n, int is_printed) {
  if (is_printed && members->first == 0)
    print_heading();
  for (size_t i = 0; i < members->count; ++i) {
    for (size_t which = 0; is_printed && which < AXES; ++which)
      print_number(which > 0 ? "," : "", swept_value(members->first + i, which));
    if (is_printed)
      printf(",%d", members->status[i]);
#if WITH_OBSERVABLES
    (void)merk_set_parameters(solver, &members->parameters[i]);
#endif
    finish_row(format, solver, members->t[i], members->u + i * n, n, is_printed);
  }
  require(fflush(stdout) == 0, "standard output");
}

static void save_chunk(chunk *members, size_t n, frame_file *frames) {
  for (size_t i = 0; i < members->count * n; ++i)
    if (members->status[i / n] < 0)
      members->u[i] *= NAN;
  save_frames(frames, members->u, n, members->count);
}

/* How many members failed, and the first of them. */
typedef struct {
  size_t count, member;
  int status;
  double t;
} failures;

static void count_failures(failures *failed, const chunk *members) {
  for (size_t i = 0; i < members->count; ++i)
    if (members->status[i] < 0 && failed->count++ == 0)
      *failed = (failures){1, members->first + i, members->status[i], members->t[i]};
}

static void report_failures(FILE *outcome, const failures *failed) {
  report(outcome, "failed", (double)failed->count);
  for (size_t which = 0; which < AXES; ++which)
    fprintf(outcome, "value%zu %.17g\n", which + 1, swept_value(failed->member, which));
}

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

int main(int count, char **words) {
  if (count != 1 + OPTION_WORDS + 2)
    return EXIT_FAILURE;
  const char *const name = words[1 + OPTION_WORDS], *const shown = words[2 + OPTION_WORDS];
  task work = read_task();
  merk_options options = options_from(&work, words + 1);
  merk_solver *solver = NULL;
  failures failed = {.status = merk_create(&solver, &options), .t = work.times[0]};

  const size_t n = work.dimension, most = MOST_CHUNK_VALUES / n + 1;
  chunk members = {.parameters = allocate(most, sizeof(merk_parameters)),
                   .t = allocate(most, sizeof(double)),
                   .u = allocate(most, n * sizeof(scalar)),
                   .status = allocate(most, sizeof(int))};
  size_t total = 1, size = smaller(FIRST_CHUNK, most);
  for (size_t which = 0; which < AXES; ++which)
    total *= axes[which].count;
  frame_file frames = {.name = name, .per_slice = total / axes[0].count};
  row_format format = read_format(strcmp(name, "-") != 0);
  double seconds = 0;
  volatile double done = 0;
  if (strstr(shown, "progress"))
    start_progress(&done, 0, (double)total, "the members");
  for (; solver && members.first < total; members.first += members.count) {
    members.count = smaller(size, total - members.first);
    fill(&members, &work, &options.parameters);
    const double start = seconds_now();
    integrate(solver, &members, &work);
    const double spent = seconds_now() - start;
    seconds += spent;
    size = spent < QUICK_SECONDS ? smaller(2 * size, most) : size;
    count_failures(&failed, &members);
    print_chunk(&format, solver, &members, n, strstr(shown, "csv") != NULL);
    save_chunk(&members, n, &frames);
    done = (double)(members.first + members.count);
  }
  end_progress();
  close_frames(&frames);
  close_format(&format);

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", seconds);
  report_counts(outcome, failed.status, merk_get_stats(solver));
  report_failures(outcome, &failed);
  close_outcome(outcome, cause_of(failed.status, &options), failed.t);
  merk_destroy(solver);
  free(members.parameters);
  free(members.t);
  free(members.u);
  free(members.status);
  free_task(&work);
  return EXIT_SUCCESS;
}
