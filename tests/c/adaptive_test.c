/* Integrating to a tolerance. */
#include "support/run.h"

#include <string.h>

static void set_tolerance(run *r, double tolerance) {
  r->options.rtol = r->options.atol = tolerance;
}

/* The context is the solution at the end. */
static void meet_each_tolerance(run *r) {
  const state *const expected = r->context;
  for (int digits = 4; digits <= 10; digits += 2) {
    set_tolerance(r, pow(10, -digits));
    start(r);
    expect_status(r, integrate(r, expected->t), MERK_OK);
    expect_equal(r, r->now.t, expected->t);
    expect_at_most(r, difference(&r->model, r->now.u, expected->u), 20 * r->options.rtol);
  }
}

static void expect_tolerances_met(const model *solved, const char *patterns) {
  state expected = solution_at(solved, solved->end);
  for_each_integrator(patterns, solved, meet_each_tolerance, &expected);
}

Test(tolerance, is_met_on_brusselator) {
  expect_tolerances_met(&BRUSSELATOR, HIGH_ORDER " brusselator.merk[45].*");
}

Test(tolerance, is_met_on_bidirectional) {
  expect_tolerances_met(&BIDIRECTIONAL, HIGH_ORDER " bidirectional.merk[45].*");
}

Test(tolerance, is_met_on_one_directional) {
  expect_tolerances_met(&ONE_DIRECTIONAL, HIGH_ORDER " one_directional.merk[45].*");
}

Test(tolerance, is_met_on_reaction_diffusion) {
  expect_tolerances_met(&REACTION_DIFFUSION, "reaction_diffusion.merk[45].* generic.merk4.rk4.*");
}

Test(tolerance, is_met_on_a_problem_that_depends_on_t) {
  expect_tolerances_met(&FORCED, HIGH_ORDER);
}

TestEach(tolerance, is_met_at_low_order, "matrix.merk[23]* generic.merk[23]*", FORCED) {
  set_tolerance(r, 1e-6);
  start(r);
  expect_status(r, integrate(r, r->model.end), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-6);
}

/* Nothing damps the error of these 400 periods, and N does not see it. */
TestEach(tolerance, is_met_after_many_oscillations, EVERY_KERNEL, ONE_DIRECTIONAL) {
  set_tolerance(r, 1e-5);
  start(r);
  expect_status(r, integrate(r, 50), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-5);
}

TestEach(tolerance, is_met_over_many_short_calls, EVERY_KERNEL, ONE_DIRECTIONAL) {
  set_tolerance(r, 1e-6);
  start(r);
  for (int k = 1; k <= 500; ++k)
    expect_status(r, integrate(r, k * 0.01), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-6);
}

TestEach(tolerance, is_met_either_way_on_any_clock, EVERY_KERNEL, FORCED) {
  const double spans[][2] = {{-3, -1}, {0.5, -0.5}, {1e7, 1e7 + 2}, {-1e7, -1e7 - 1}, {0, 1e-30}};
  set_tolerance(r, 1e-7);
  for (size_t k = 0; k < COUNT(spans); ++k) {
    start_from(r, solution_at(&r->model, spans[k][0]));
    expect_status(r, integrate(r, spans[k][1]), MERK_OK);
    expect_equal(r, r->now.t, spans[k][1]);
    expect_at_most(r, error_of(r), 20 * 1e-7);
  }
}

/* At 1e7 the clock rounds each step by 1e-9, in which time this solution moves by 1e-7. */
TestEach(tolerance, loses_no_time_on_a_late_clock, EVERY_KERNEL, BIDIRECTIONAL) {
  const state expected = solution_at(&r->model, 2);
  set_tolerance(r, 1e-10);
  start(r);
  r->now.t = 1e7;
  expect_status(r, integrate(r, 1e7 + 2), MERK_OK);
  expect_at_most(r, difference(&r->model, r->now.u, expected.u), 20 * 1e-10);
}

TestEach(tolerance, may_be_only_relative_or_only_absolute, EVERY_KERNEL, ONE_DIRECTIONAL) {
  for (int relative = 0; relative <= 1; ++relative) {
    r->options.rtol = relative ? 1e-7 : 0;
    r->options.atol = relative ? 0 : 1e-7;
    start(r);
    expect_status(r, integrate(r, 1), MERK_OK);
    expect_at_most(r, error_of(r), 20 * 1e-7);
    expect_at_most(r, stats_of(r).steps, 1000);
  }
}

static void tiny_wave(double t, double *u) {
  u[0] = 1, u[1] = 1e-9 * sin(10 * t), u[2] = 1;
}

static void force_tiny_wave(const model *self, double t, const double *u, double *out) {
  (void)self, (void)u;
  out[1] = 1e-8 * cos(10 * t);
}

static const model TINY_WAVE = {
    .name = "tiny wave", .dimension = SMALL, .slow = force_tiny_wave, .solution = tiny_wave};

TestEach(tolerance, may_differ_by_component, EVERY_KERNEL, TINY_WAVE) {
  long long steps[SMALL];
  for (int tight = 0; tight < SMALL; ++tight) {
    double atol[SMALL] = {1e-6, 1e-6, 1e-6};
    atol[tight] = 1e-15;
    r->options.atol_vector = atol;
    start(r);
    atol[tight] = 1; /* the solver has its own copy */
    expect_status(r, integrate(r, 3), MERK_OK);
    steps[tight] = stats_of(r).steps;
    expect(r, (error_of(r) <= 20 * 1e-15) == (tight == 1));
  }
  r->options.atol_vector = NULL;
  expect(r, steps[1] > 2 * steps[0] && steps[1] > 2 * steps[2]);
}

/* With an estimate of order 3, 10^4 times the accuracy takes 10 times the steps. */
TestEach(adaptive, steps_grow_at_the_order_of_the_estimate, EVERY_KERNEL, FORCED) {
  merk_stats stats[2];
  for (int k = 0; k < 2; ++k) {
    set_tolerance(r, k ? 1e-10 : 1e-6);
    start(r);
    expect_status(r, integrate(r, 10), MERK_OK);
    stats[k] = stats_of(r);
    expect_at_most(r, 10 * stats[k].rejected_steps, stats[k].steps);
    expect_equal(r, stats[k].slow_evals, r->calls[SLOW]);
  }
  expect_near(r, (double)stats[1].steps / (double)stats[0].steps, 10, 2);
}

/* For MERK4 with m = 12, the legs of a step take 34 micro steps and its embedding 2 more. The
 * estimate of the fast error takes 4, and 4 more where the run starts. */
TestEach(adaptive, keeps_the_substeps_that_it_is_given, SUBCYCLED, BIDIRECTIONAL) {
  r->options.substeps = 12;
  set_tolerance(r, 1e-7);
  start(r);
  expect_status(r, integrate(r, 0.5), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-7);
  const merk_stats stats = stats_of(r);
  expect_equal(r, stats.fast_evals,
               (stats.steps + stats.rejected_steps) * 4 * (34 + 2 + 4) + 4LL * 4);
}

TestEach(adaptive, keeps_one_substep_stable, SUBCYCLED, BRUSSELATOR) {
  r->options.substeps = 1;
  set_tolerance(r, 1e-3);
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-3);
}

TestEach(adaptive, takes_a_given_spectral_radius, CALLBACK_OPERATOR, BRUSSELATOR) {
  r->options.spectral_radius = 100;
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  expect_at_most(r, error_of(r), 20 * r->options.rtol);
}

TestEach(adaptive, begins_with_first_step, EVERY_KERNEL, FORCED) {
  r->options.first_step = 0.003;
  r->options.max_steps = 1;
  start(r);
  expect_status(r, integrate(r, 1), MERK_ERROR_TOO_MANY_STEPS);
  expect_equal(r, r->now.t, 0.003);
}

TestEach(adaptive, recovers_from_a_first_step_far_too_long, EVERY_KERNEL, BRUSSELATOR) {
  r->options.first_step = 100;
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  expect(r, stats_of(r).rejected_steps > 0);
  expect_at_most(r, error_of(r), 20 * r->options.rtol);
}

TestEach(adaptive, stays_between_min_step_and_max_step, EVERY_KERNEL, FORCED) {
  r->options.min_step = 0.011;
  r->options.max_step = 0.013;
  r->options.max_steps = 1;
  start(r);
  for (int k = 0; k < 50; ++k) {
    const double before = r->now.t;
    expect_status(r, integrate(r, 1), MERK_ERROR_TOO_MANY_STEPS);
    expect_between(r, r->now.t - before, 0.011 - 1e-15, 0.013 + 1e-15);
  }
}

TestEach(adaptive, needs_an_embedding, "matrix.mis_* generic.mis_*", FORCED) {
  start(r);
  const state before = r->now;
  expect_status(r, integrate(r, 1), MERK_ERROR_NEEDS_STEP);
  expect(r, is_at(r, &before));
}

static void expect_end_within_tolerance(run *r, double tolerance) {
  set_tolerance(r, tolerance);
  start(r);
  expect_status(r, integrate(r, r->model.end), MERK_OK);
  expect_at_most(r, error_of(r), 20 * tolerance);
}

TestEach(tolerance, is_met_for_awkward_spectra, EVERY_KERNEL, FORCED) {
  static const struct {
    const char *name;
    double L[SMALL][SMALL];
  } operators[] = {
      {"an oscillation behind a stiffer decay", {{0, 900, 0}, {-900, 0, 0}, {0, 0, -1000}}},
      {"a damped oscillation", {{-500, 500, 0}, {-500, -500, 0}, {0, 0, 0}}},
      {"a stiff Jordan block", {{-1000, 1000, 0}, {0, -1000, 1000}, {0, 0, -1000}}},
      {"a lopsided oscillation", {{-1, 100, 0}, {-1, -1, 0}, {0, 0, -1}}},
      {"a nilpotent L", {{0, 3, 0}, {0, 0, 3}, {0, 0, 0}}},
      {"growth", {{1, 0, 0}, {0, 0.5, 0}, {0, 0, 1}}},
  };
  r->model.end = 1;
  for (size_t k = 0; k < COUNT(operators); ++k) {
    r->model.name = operators[k].name;
    memcpy(r->model.L, operators[k].L, sizeof r->model.L);
    expect_end_within_tolerance(r, 1e-4);
    expect_end_within_tolerance(r, 1e-8);
  }
}

static void switch_on(const model *self, double t, const double *u, double *out) {
  (void)self, (void)u;
  out[0] = t > 0.7 ? 10 : 0;
}

static void switched_solution(double t, double *u) {
  u[0] = -5 * expm1(-2 * fmax(t - 0.7, 0)), u[1] = u[2] = 0;
}

static const model SWITCH = {.name = "switch",
                             .dimension = SMALL,
                             .L = {[0][0] = -2},
                             .slow = switch_on,
                             .end = 2,
                             .solution = switched_solution};

/* A jump after a step's last node cannot be seen, so the caller must end a call on it. */
TestEach(tolerance, is_met_after_a_stop_at_a_jump_in_N, HIGH_ORDER, SWITCH) {
  set_tolerance(r, 1e-8);
  start(r);
  expect_status(r, integrate(r, 0.7), MERK_OK);
  expect_status(r, integrate(r, 2), MERK_OK);
  expect_at_most(r, error_of(r), 20 * 1e-8);
}

/* The jump forces H down to about 10^-9, from where it grows as fast as it may. */
TestEach(adaptive, keeps_m_small_while_H_recovers, "matrix.merk[456].*.stages generic.merk[456].*",
         SWITCH) {
  set_tolerance(r, 1e-8);
  start_from(r, solution_at(&r->model, 0.7));
  expect_status(r, integrate(r, 2), MERK_OK);
  expect_at_most(r, stats_of(r).fast_evals, 100 * stats_of(r).slow_evals);
}

static void no_forcing(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t, (void)u;
  out[0] = 0;
}

static void small_rotation(double t, double *u) {
  u[0] = 1e-3 * cos(50 * t), u[1] = 1e-3 * sin(50 * t), u[2] = 1e3 * exp(-t);
}

static const model LINEAR = {.name = "linear",
                             .dimension = SMALL,
                             .L = {{0, -50, 0}, {50, 0, 0}, {0, 0, -1}},
                             .slow = no_forcing,
                             .end = 10,
                             .solution = small_rotation};

/* The slow error is zero, so the control of m alone must keep the tolerance. */
TestEach(tolerance, is_met_with_no_N_at_all, HIGH_ORDER, LINEAR) {
  expect_end_within_tolerance(r, 1e-5);
  expect_end_within_tolerance(r, 1e-10);
}

TestEach(tolerance, is_met_with_tableaux_that_amplify_an_oscillation, "generic.merk3.*",
         ONE_DIRECTIONAL) {
  r->options.stage_inner = "euler";
  r->options.final_inner = "ralston2";
  expect_end_within_tolerance(r, 1e-3);
}
