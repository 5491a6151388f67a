/* single_rate STEPS OTHER OWN
 *
 * Solves the task with a plain Runge-Kutta method, in STEPS steps from each output time or stop to
 * the next. It takes only N and L from the generated code, so it shares no error with a MERK
 * method. The solution is compared with the file OTHER, and saved as OWN. */

#include "programs/task.c"

#include "programs/solution.c"

#if WITH_FLOAT
typedef double wide;
#else
typedef scalar wide;
#endif

/* STAGES, and the arrays a, b and c. */
/* @tableau */

typedef struct {
  merk_solver *halves;
  size_t n;
  double earliest, latest; /* for N, which may jump at either end of a span */
  wide *u, *lost;          /* the state, and what rounding has taken from its sums */
  wide *slopes;            /* a row for each stage */
  scalar *stage, *slow, *fast;
} stepper;

static wide combine(const stepper *rk, const double *weights, size_t count, size_t i) {
  wide sum = 0;
  for (size_t j = 0; j < count; ++j)
    sum += weights[j] * rk->slopes[j * rk->n + i];
  return sum;
}

/* Kahan's summation keeps the round-off of many short steps from adding up. */
static int advance(stepper *rk, double t, double h) {
  for (size_t j = 0; j < STAGES; ++j) {
    for (size_t i = 0; i < rk->n; ++i)
      rk->stage[i] = (scalar)(rk->u[i] + (rk->lost[i] + h * combine(rk, a[j], j, i)));
    if (!isfinite(distance(rk->stage, NULL, rk->n)))
      return MERK_ERROR_NOT_FINITE;
    const double time = fmax(rk->earliest, fmin(t + c[j] * h, rk->latest));
    int status = merk_apply_slow(rk->halves, time, rk->stage, rk->slow);
    if (status == MERK_OK)
      status = merk_apply_fast(rk->halves, rk->stage, rk->fast);
    if (status != MERK_OK)
      return status;
    for (size_t i = 0; i < rk->n; ++i)
      rk->slopes[j * rk->n + i] = (wide)rk->slow[i] + (wide)rk->fast[i];
  }
  for (size_t i = 0; i < rk->n; ++i) {
    const wide before = rk->u[i], change = rk->lost[i] + h * combine(rk, b, STAGES, i);
    rk->u[i] = before + change;
    rk->lost[i] = change - (rk->u[i] - before);
  }
  return MERK_OK;
}

/* The first of the problem's stops between two times, or else the second. */
static double next_stop(double from, double to) {
  const merk_options options = merk_default_options();
  for (size_t i = 0; i < options.stop_count; ++i)
    if (fmin(from, to) < options.stops[i] && options.stops[i] < fmax(from, to))
      to = options.stops[i];
  return to;
}

static int cross(stepper *rk, double *t, double to, long long steps) {
  const double from = *t, h = (to - from) / (double)steps;
  rk->earliest = nextafter(fmin(from, to), HUGE_VAL);
  rk->latest = nextafter(fmax(from, to), -HUGE_VAL);
  for (long long step = 0; step < steps; ++step) {
    *t = from + (double)step * h;
    const int status = advance(rk, *t, h);
    if (status != MERK_OK)
      return status;
  }
  *t = to;
  return MERK_OK;
}

static int solve(const task *work, merk_solver *halves, long long steps, double *t, scalar *rows) {
  const size_t n = work->dimension;
  wide *const sums = allocate(2 + STAGES, n * sizeof(wide));
  scalar *const values = allocate(3, n * sizeof(scalar));
  stepper rk = {halves, n, 0, 0, sums, sums + n, sums + 2 * n, values, values + n, values + 2 * n};
  for (size_t i = 0; i < n; ++i)
    rk.u[i] = rows[i] = work->initial[i];

  int status = MERK_OK;
  for (size_t k = 1; k < work->count && status == MERK_OK; ++k) {
    while (*t != work->times[k] && status == MERK_OK)
      status = cross(&rk, t, next_stop(*t, work->times[k]), steps);
    for (size_t i = 0; i < n; ++i)
      rows[k * n + i] = (scalar)rk.u[i];
  }
  free(sums);
  free(values);
  return status;
}

int main(int count, char **words) {
  if (count != 4)
    return EXIT_FAILURE;
  task work = read_task();
  scalar *const rows = allocate_rows(&work);
  const merk_options options = default_options(&work);

  const double start = seconds_now();
  double t = work.times[0];
  merk_solver *halves = NULL;
  int status = merk_create(&halves, &options);
  if (status == MERK_OK)
    status = solve(&work, halves, (long long)strtod(words[1], NULL), &t, rows);

  FILE *const outcome = open_file("outcome", "w");
  report(outcome, "seconds", seconds_now() - start);
  if (status == MERK_OK)
    compare_and_save(outcome, &work, rows, words[2], words[3]);
  close_outcome(outcome, status == MERK_OK ? NULL : merk_strerror(status), t);
  merk_destroy(halves);
  free(rows);
  free_task(&work);
  return EXIT_SUCCESS;
}
