/* Dense output, and the observer. */
#include "../support/worse.h"
#include "support/run.h"

#include <string.h>

enum { STEPS = 40, ROWS_PER_STEP = 7, ROWS = STEPS * ROWS_PER_STEP + 1 };

typedef struct {
  double times[ROWS], rows[ROWS][SMALL];
  size_t seen, stop_at; /* by the observer, which never stops at 0 */
} table;

static table times_between(double first, double last) {
  table result = {0};
  for (int k = 0; k < ROWS; ++k)
    result.times[k] = first + (last - first) * k / (ROWS - 1);
  return result;
}

static int sample(run *r, table *output) {
  return r->call->sample(r->solver, &r->now.t, r->now.u, output->times, ROWS,
                         (double *)output->rows);
}

static int keep_row(double t, const double *u, void *user) {
  const run *const r = user;
  table *const output = r->context;
  expect_equal(r, t, output->times[output->seen]);
  memcpy(output->rows[output->seen], u, sizeof output->rows[0]);
  return ++output->seen == output->stop_at;
}

static int observe(run *r, table *output) {
  r->context = output;
  const int status =
      r->call->observe(r->solver, &r->now.t, r->now.u, output->times, ROWS, keep_row);
  r->context = NULL;
  return status;
}

/* Over every `stride`th row. */
static double largest_error(const run *r, const table *output, int stride) {
  state expected = solution_at(&r->model, output->times[0]);
  double largest = 0;
  for (int k = 0; k < ROWS; k += stride) {
    follow_solution(&r->model, &expected, output->times[k]);
    largest = worse(largest, difference(&r->model, output->rows[k], expected.u));
  }
  return largest;
}

static table sample_fixed_steps(run *r, double first, double last, int substeps) {
  table output = times_between(first, last);
  r->options.step = fabs(last - first) / STEPS;
  r->options.substeps = substeps;
  start_from(r, solution_at(&r->model, first));
  expect_status(r, sample(r, &output), MERK_OK);
  expect_equal(r, stats_of(r).steps, STEPS);
  return output;
}

static void expect_as_good_between_steps(run *r, double first, double last, int substeps) {
  const table output = sample_fixed_steps(r, first, last, substeps);
  expect_at_most(r, largest_error(r, &output, 1), 10 * largest_error(r, &output, ROWS_PER_STEP));
}

/* A step spans 2.5 radians, which no polynomial through its ends could follow. */
TestEach(sample, follows_the_fast_oscillation, EVERY_KERNEL " bidirectional.merk5.*",
         BIDIRECTIONAL) {
  expect_as_good_between_steps(r, 0, 1, 50);
}

/* Here the steps gather almost no error, so what is seen is that within one step. It has the
 * method's order, but a constant that is up to 14 times that at the steps. */
TestEach(sample, has_the_order_of_the_method, EVERY_KERNEL, ONE_DIRECTIONAL) {
  const table coarse = sample_fixed_steps(r, 0, 0.5, 50), fine = sample_fixed_steps(r, 0, 0.25, 50);
  expect_near(r, log2(largest_error(r, &coarse, 1) / largest_error(r, &fine, 1)), 4, 0.3);
}

TestEach(sample, is_as_good_as_the_steps_of_every_method, EVERY_METHOD, FORCED) {
  expect_as_good_between_steps(r, 0, 4, 5);
  expect_as_good_between_steps(r, 1, -2, 1);
}

TestEach(sample, meets_the_tolerance, EVERY_KERNEL, ONE_DIRECTIONAL) {
  table output = times_between(0, 1);
  r->options.rtol = r->options.atol = 1e-8;
  start(r);
  expect_status(r, sample(r, &output), MERK_OK);
  expect_at_most(r, largest_error(r, &output, 1), 20 * 1e-8);
}

TestEach(sample, does_not_change_the_steps, EVERY_KERNEL, BRUSSELATOR) {
  const double steps[] = {0.03, 0};
  for (size_t k = 0; k < COUNT(steps); ++k) {
    r->options.step = steps[k];
    start(r);
    expect_status(r, integrate(r, 2), MERK_OK);
    const state end = r->now;
    const merk_stats plain = stats_of(r);

    table output = times_between(0, 2);
    start(r);
    expect_status(r, sample(r, &output), MERK_OK);
    expect(r, is_at(r, &end));
    expect_equal(r, difference(&r->model, output.rows[ROWS - 1], end.u), 0);
    expect_equal(r, stats_of(r).steps, plain.steps);
    expect_equal(r, stats_of(r).slow_evals, plain.slow_evals);
  }
}

TestEach(sample, takes_repeated_times_and_none, EVERY_KERNEL, FORCED) {
  const double times[] = {0, 0, 0.4, 0.4, 1, 1};
  double rows[COUNT(times)][SMALL];
  start(r);
  const state first = r->now;
  expect_status(r, r->call->sample(r->solver, &r->now.t, r->now.u, NULL, 0, NULL), MERK_OK);
  expect(r, is_at(r, &first));

  expect_status(
      r, r->call->sample(r->solver, &r->now.t, r->now.u, times, COUNT(times), (double *)rows),
      MERK_OK);
  expect_equal(r, difference(&r->model, rows[0], first.u), 0);
  for (size_t k = 0; k < COUNT(times); k += 2)
    expect_equal(r, difference(&r->model, rows[k], rows[k + 1]), 0);
}

TestEach(observer, sees_the_rows_of_sample, EVERY_KERNEL, FORCED) {
  table sampled = times_between(0, 2), observed = sampled;
  start(r);
  expect_status(r, sample(r, &sampled), MERK_OK);
  start(r);
  expect_status(r, observe(r, &observed), MERK_OK);
  expect_equal(r, observed.seen, ROWS);
  for (int k = 0; k < ROWS; ++k)
    expect_equal(r, difference(&r->model, observed.rows[k], sampled.rows[k]), 0);
}

TestEach(observer, stops_the_run_at_what_it_saw, EVERY_KERNEL, FORCED) {
  const size_t stops[] = {1, 100, ROWS};
  for (size_t k = 0; k < COUNT(stops); ++k) {
    table output = times_between(0, 2);
    output.stop_at = stops[k];
    start(r);
    expect_status(r, observe(r, &output), MERK_STOPPED);
    expect_equal(r, output.seen, stops[k]);
    expect_equal(r, r->now.t, output.times[stops[k] - 1]);
    expect_equal(r, difference(&r->model, r->now.u, output.rows[stops[k] - 1]), 0);

    expect_status(r, integrate(r, 3), MERK_OK);
    expect_at_most(r, error_of(r), 20 * r->options.rtol);
  }
}

static int expect_on_solution(double t, const double *u, void *user) {
  const run *const r = user;
  state *const expected = r->context;
  follow_solution(&r->model, expected, t);
  expect_at_most(r, difference(&r->model, u, expected->u), 20 * r->options.rtol);
  return 0;
}

TestEach(observer, follows_a_large_state, "reaction_diffusion.merk4.* callback.*",
         REACTION_DIFFUSION) {
  const double times[] = {0.001, 0.0123, 0.1, 0.1001, 0.25, 0.37, 0.5};
  state expected = solution_at(&r->model, 0);
  r->context = &expected;
  r->options.rtol = r->options.atol = 1e-8;
  start(r);
  expect_status(
      r, r->call->observe(r->solver, &r->now.t, r->now.u, times, COUNT(times), expect_on_solution),
      MERK_OK);
  expect_equal(r, expected.t, 0.5);
  r->context = NULL;
}
