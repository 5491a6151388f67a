/* Where fixed steps fall, and how many micro steps they take. */
#include "support/run.h"

enum { SLOW_CALLS_PER_STEP = 6 };

static void start_at(run *r, double t, double H) {
  r->options.step = H;
  r->options.substeps = 4;
  start_from(r, solution_at(&r->model, t));
}

/* Stands for N = 0, and checks the time of each step's first call. */
static int expect_steps_on_grid(double t, const double *u, double *out, void *user) {
  run *const r = user;
  const long long call = r->calls[SLOW]++, step = call / SLOW_CALLS_PER_STEP;
  (void)u;
  out[0] = 0;
  if (call % SLOW_CALLS_PER_STEP == 0)
    expect_equal(r, t, 0.3 + (double)step * 0.1);
  return 0;
}

TestEach(fixed_step, does_not_drift, EVERY_KERNEL, FORCED) {
  r->options.slow = expect_steps_on_grid;
  start_at(r, 0.3, 0.1);
  expect_status(r, integrate(r, 300.3), MERK_OK);
  expect_equal(r, r->now.t, 300.3);
  expect_equal(r, stats_of(r).steps, 3000);
  expect_equal(r, r->calls[SLOW], 3000 * SLOW_CALLS_PER_STEP);
}

TestEach(fixed_step, shortens_the_last_step, EVERY_KERNEL, FORCED) {
  start_at(r, 0, 0.25);
  state stepped = r->now;
  expect_status(r, integrate(r, 0.5625), MERK_OK);
  expect_equal(r, stats_of(r).steps, 3);

  start(r);
  const double lengths[] = {0.25, 0.25, 0.0625};
  for (size_t k = 0; k < COUNT(lengths); ++k) {
    expect_status(r, r->call->step(r->solver, stepped.t, lengths[k], stepped.u), MERK_OK);
    stepped.t += lengths[k];
  }
  expect_status(r, integrate(r, 0.5625), MERK_OK);
  expect(r, is_at(r, &stepped));
}

TestEach(fixed_step, takes_no_step_of_round_off_size, EVERY_KERNEL, FORCED) {
  const struct {
    double from, H, to;
    int steps;
  } cases[] = {{0, 0.1, 0.3, 3},
               {0, 0.1, 0.1 + 0.2, 3},
               {0, 0.1, 1 + DBL_EPSILON, 10},
               {0, 0.1, 1 - DBL_EPSILON, 10},
               {0, 0.1, 1 + 1e-12, 11},
               {0.7, 0.1, 0, 7},
               {-0.3, 0.1, 0.3, 6},
               {1, 0.1, 1, 0},
               {1, 0.1, 1 + DBL_EPSILON, 0},
               {0, 5, 0.125, 1},
               {0, 0.1, 1e-200, 1},
               {1e7, 0.1, 1e7 + 0.7, 7}};
  for (size_t k = 0; k < COUNT(cases); ++k) {
    start_at(r, cases[k].from, cases[k].H);
    expect_status(r, integrate(r, cases[k].to), MERK_OK);
    expect_equal(r, r->now.t, cases[k].to);
    expect_equal(r, stats_of(r).steps, cases[k].steps);
    expect_at_most(r, error_of(r), 1e-4);
  }
}

TestEach(fixed_step, runs_either_way_on_any_clock, EVERY_KERNEL, FORCED) {
  const double spans[][2] = {{-3, -2}, {-0.5, 0.5},    {1, 0},
                             {-2, -3}, {1e7, 1e7 + 1}, {-1e7, -1e7 - 1}};
  for (size_t k = 0; k < COUNT(spans); ++k) {
    start_at(r, spans[k][0], 0.01);
    expect_status(r, integrate(r, spans[k][1]), MERK_OK);
    expect_equal(r, r->now.t, spans[k][1]);
    expect_equal(r, stats_of(r).steps, 100);
    expect_at_most(r, error_of(r), 1e-7);
  }
}

TestEach(fixed_step, stops_at_max_steps_and_can_go_on, EVERY_KERNEL, FORCED) {
  start_at(r, 0, 0.125);
  expect_status(r, integrate(r, 1), MERK_OK);
  const state end = r->now;

  r->options.max_steps = 4;
  start(r);
  expect_status(r, integrate(r, 1), MERK_ERROR_TOO_MANY_STEPS);
  expect_equal(r, r->now.t, 0.5);
  expect_status(r, integrate(r, 1), MERK_OK);
  expect(r, is_at(r, &end));
}

TestEach(fixed_step, refuses_a_step_that_the_clock_cannot_resolve, EVERY_KERNEL, FORCED) {
  start_at(r, 1e7, 1e-10);
  const state before = r->now;
  expect_status(r, integrate(r, 1e7 + 1), MERK_ERROR_STEP_TOO_SMALL);
  expect(r, is_at(r, &before));
}

/* With m left open, the error must be within `factor` of that with `many` substeps. */
static void expect_ample_substeps(run *r, double H, int many, double factor) {
  const state expected = solution_at(&r->model, r->model.end);
  double errors[2];
  r->options.step = H;
  for (int k = 0; k < 2; ++k) {
    r->options.substeps = k * many;
    start(r);
    expect_status(r, integrate(r, r->model.end), MERK_OK);
    errors[k] = difference(&r->model, r->now.u, expected.u);
  }
  expect_at_most(r, errors[0], factor * errors[1]);
}

TestEach(automatic_substeps, keep_a_stiff_decay_stable, SUBCYCLED " brusselator.*", BRUSSELATOR) {
  expect_ample_substeps(r, 0.1, 100, 1.1);
}

TestEach(automatic_substeps, resolve_an_oscillation, SUBCYCLED, ONE_DIRECTIONAL) {
  expect_ample_substeps(r, 0.1, 500, 3);
}

/* The stencil's spectral radius is 1600, and RK4 is stable up to 2.785: m must be at least 58. */
TestEach(automatic_substeps, are_few_more_than_stability_needs,
         CALLBACK_OPERATOR " reaction_diffusion.merk4.*", REACTION_DIFFUSION) {
  r->options.step = 0.1;
  r->options.rtol = 1e-4; /* a tighter one resolves how the first u settles to its boundary */
  start(r);
  expect_status(r, integrate(r, 1), MERK_OK);
  expect_at_most(r, error_of(r), 1e-6);
  expect_between(r, (double)stats_of(r).fast_evals / (10 * 4 * 17.0 / 6), 58, 1.5 * 58);
}

TestEach(automatic_substeps, are_one_if_L_is_zero, SUBCYCLED, FORCED) {
  r->model = (model){.name = "forced, with L = 0",
                     .dimension = SMALL,
                     .slow = FORCED.slow,
                     .solution = FORCED.solution};
  r->options.step = 0.01;
  start(r);
  expect_status(r, integrate(r, 1), MERK_OK);
  expect_at_most(r, error_of(r), 1e-8);
  /* One micro step in each of 4 fast problems, and 2 more where a node cuts one short. */
  expect_equal(r, stats_of(r).fast_evals, 100 * 6 * 4);
}

TestEach(automatic_substeps, have_a_limit, SUBCYCLED, BRUSSELATOR) {
  r->model.L[2][2] = -1e15;
  r->options.step = 0.1;
  start(r);
  const state before = r->now;
  expect_status(r, integrate(r, 1), MERK_ERROR_TOO_STIFF);
  expect(r, is_at(r, &before));
}
