/* Problems on which a solver easily returns a wrong number as a success, with their right values.
 */
#include "support/run.h"

#define PI 3.14159265358979323846
#define ADAPTIVE "matrix.[ek]* matrix.merk[3-6]* callback.* generic.merk4.rk4.*"

/* N = out[0] only, as a function of t and u[0]. */
static double (*scalar_slow)(double t, double u);

static void first_only(const model *self, double t, const double *u, double *out) {
  (void)self;
  out[0] = scalar_slow(t, u[0]);
}

static void no_slow(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t, (void)u;
  out[0] = 0;
}

static const model SCALAR = {.name = "one equation", .dimension = SMALL, .slow = first_only};
static const model FREE = {.name = "N = 0", .dimension = SMALL, .slow = no_slow};

static void expect_end(run *r, double (*slow)(double, double), double end, double value,
                       double tolerance) {
  scalar_slow = slow;
  start_from(r, (state){0});
  expect_status(r, integrate(r, end), MERK_OK);
  expect_near(r, r->now.u[0], value, tolerance);
}

/* ---- The error estimate ---- */

static void wall(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[1] = -exp((u[0] - 1) / 0.02) / 0.02;
}

static const model WALL = {.name = "wall", .dimension = SMALL, .L = {{0, 1}}, .slow = wall};

TestEach(estimate, sees_a_smooth_wall, ADAPTIVE, WALL) {
  start_from(r, (state){.u = {-4.9, 1}});
  expect_status(r, integrate(r, 10), MERK_OK);
  expect_near(r, r->now.u[1], -1, 2e-5);
}

static double gap, stiffness;

static void contact(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[1] = -stiffness * fmax(u[0] - gap, 0);
}

static const model IMPACT = {
    .name = "impact", .dimension = SMALL, .L = {{0, 1}, {-1, 0}}, .slow = contact};

/* The orbit is an arc of one ellipse in free flight, and of another in contact. */
TestEach(estimate, sees_a_contact_on_every_orbit, ADAPTIVE " matrix.merk4.exact.*", IMPACT) {
  r->options.rtol = r->options.atol = 1e-7;
  for (int k = 0; k < 6; ++k) {
    gap = 0.15 * (k + 1), stiffness = pow(3, k);
    const double rate = sqrt(1 + stiffness), speed = sqrt(1 - gap * gap);
    const double period = PI + 2 * asin(gap) + 2 * atan2(speed * rate, gap) / rate;
    start_from(r, (state){.u = {-1}});
    expect_status(r, integrate(r, 5 * period), MERK_OK);
    expect_near(r, hypot(r->now.u[0] + 1, r->now.u[1]), 0, 1e-4);
  }
}

enum { SHARPNESS = 200 };

static void crests(const model *self, double t, const double *u, double *out) {
  (void)self, (void)u;
  out[0] = exp(SHARPNESS * (cos(t) - 1));
}

static const model RECTIFIER = {.name = "rectifier", .dimension = SMALL, .slow = crests};

/* Each period adds 2 pi exp(-k) I_0(k), here by its asymptotic series. */
TestEach(estimate, sees_every_pulse_of_a_train_after_the_first, ADAPTIVE, RECTIFIER) {
  const double k = SHARPNESS, each = sqrt(2 * PI / k) * (1 + 1 / (8 * k) + 9 / (128 * k * k));
  start_from(r, (state){0});
  expect_status(r, integrate(r, 40 * PI), MERK_OK);
  expect_near(r, r->now.u[0], 20 * each, 1e-3);
}

static double tank(double t, double u) {
  (void)t;
  return 1 - 5 * fmax(0, u - 9.1);
}

TestEach(estimate, sees_a_kink_after_the_last_node, ADAPTIVE, SCALAR) {
  r->options.rtol = 1e-10, r->options.atol = 1e-12;
  expect_end(r, tank, 10, 9.3 - 0.2 * exp(-4.5), 2e-8);
}

static double late_switch(double t, double u) {
  (void)u;
  return 0.5 + 0.5 * tanh((t - 9.9) / 0.02);
}

TestEach(estimate, sees_a_late_switch, ADAPTIVE, SCALAR) {
  r->model.L[0][0] = -1;
  expect_end(r, late_switch, 10, 0.09501418, 1e-6);
}

static double seven(double t, double u) {
  (void)u;
  return cos(7 * t);
}

TestEach(estimate, sees_t_where_groups_share_their_nodes, "*.shared_nodes* *.merk6.*", SCALAR) {
  r->model.L[0][0] = -1;
  expect_end(r, seven, 10, (cos(70) + 7 * sin(70) - exp(-10)) / 50, 1e-6);
}

static void weak_loss(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[0] = -(u[0] * u[0] + u[1] * u[1]) * u[0];
  out[1] = -(u[0] * u[0] + u[1] * u[1]) * u[1];
}

static const model LOSSY = {.name = "weak loss", .dimension = SMALL, .slow = weak_loss};

static int lose(run *r, double frequency) {
  r->model.L[0][1] = frequency, r->model.L[1][0] = -frequency;
  start_from(r, (state){.u = {1}});
  return integrate(r, 1);
}

TestEach(estimate, follows_an_N_that_turns_with_L, "matrix.merk[46].exact.auto", LOSSY) {
  r->options.rtol = r->options.atol = 1e-4;
  expect_status(r, lose(r, 1e5), MERK_OK);
  expect_near(r, hypot(r->now.u[0], r->now.u[1]), 1 / sqrt(3), 1e-2);
}

TestEach(estimate, names_an_N_that_it_cannot_follow, "matrix.merk4.exact.auto", LOSSY) {
  expect_status(r, lose(r, 1e8), MERK_ERROR_UNRESOLVED);
  expect_near(r, hypot(r->now.u[0], r->now.u[1]), 1 / sqrt(1 + 2 * r->now.t), 1e-4);
}

/* u' = L u + |u|^2 L u / w turns at w + 1, so one call of a million steps does not get far. */
static void kerr(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[0] = (u[0] * u[0] + u[1] * u[1]) * u[1];
  out[1] = -(u[0] * u[0] + u[1] * u[1]) * u[0];
}

static const model KERR = {.name = "Kerr", .dimension = SMALL, .slow = kerr};

TestEach(estimate, lets_the_caller_go_on_with_an_N_that_it_can_follow, "matrix.merk4.exact.auto",
         KERR) {
  r->model.L[0][1] = 1e4, r->model.L[1][0] = -1e4;
  start_from(r, (state){.u = {1}});
  expect_status(r, integrate(r, 400), MERK_ERROR_TOO_MANY_STEPS);
  expect_near(r, r->now.u[0], cos((1e4 + 1) * r->now.t), 1e-2); /* after 10^6 steps */
}

static double slaved(double t, double u) {
  (void)u;
  return 1e9 * sin(t) + cos(t);
}

/* Prothero and Robinson's problem: u = sin t, and a parabola follows that to 1e-6 over 0.04. */
TestEach(estimate, lets_a_stiff_component_follow_its_forcing, "matrix.merk4.exact.auto", SCALAR) {
  r->model.L[0][0] = -1e9;
  r->options.atol = 1e-6;
  expect_end(r, slaved, 2, sin(2), 1e-5);
  expect_at_most(r, stats_of(r).steps, 150);
}

static double heater_power;

static double heater(double t, double u) {
  (void)u;
  return heater_power * pow(sin(2 * PI * 60 * t), 2);
}

static double constant(double t, double u) {
  (void)t, (void)u;
  return heater_power;
}

TestEach(estimate, carries_no_N_from_call_to_call, ADAPTIVE, SCALAR) {
  heater_power = 1;
  expect_end(r, constant, 1, 1, 1e-12);
  heater_power = 3;
  expect_status(r, integrate(r, 2), MERK_OK);
  expect_near(r, r->now.u[0], 4, 1e-12);
  expect_equal(r, stats_of(r).rejected_steps, 0);
}

/* ---- The start, max_step and stops ---- */

TestEach(start, does_not_keep_time_with_a_forcing, "matrix.merk[46]* matrix.krog*", SCALAR) {
  r->options.rtol = r->options.atol = 1e-4;
  heater_power = 1;
  expect_end(r, heater, 10, 5, 1e-2);
  heater_power = 0;
  expect_end(r, heater, 1, 0, 0);
  heater_power = 1;
  expect_status(r, integrate(r, 1.1), MERK_OK);
  expect_near(r, r->now.u[0], 0.05, 1e-3);
}

static double pulse(double t, double u) {
  (void)u;
  return exp(-(t - 5) * (t - 5) / (2 * 0.05 * 0.05));
}

TestEach(stops, and_max_step_each_find_a_pulse, ADAPTIVE, SCALAR) {
  r->options.max_step = 0.2;
  expect_end(r, pulse, 10, 0.05 * sqrt(2 * PI), 1e-5);
  r->options.max_step = 0;
  r->options.stops = (const double[]){5}, r->options.stop_count = 1;
  expect_end(r, pulse, 10, 0.05 * sqrt(2 * PI), 1e-5);
}

/* It takes the left value at one jump, and the right at the other. */
static double stairs(double t, double u) {
  (void)u;
  return (t > 0.3) + 2 * (t >= 0.75) + 4 * (t > 0);
}

TestEach(stops, keep_each_step_to_one_side_of_a_jump, EVERY_METHOD, SCALAR) {
  r->options.stops = (const double[]){0.75, 7, 0, 0.3, 0.3, -2}, r->options.stop_count = 6;
  for (int adapts = 0; adapts <= matches(r->integrator.name, ADAPTIVE_METHOD); ++adapts) {
    r->options.step = adapts ? 0 : 0.4;
    expect_end(r, stairs, 1, 5.2, 1e-12);
    expect_status(r, integrate(r, -1), MERK_OK);
    expect_near(r, r->now.u[0], 0, 1e-12);
    expect_equal(r, stats_of(r).rejected_steps, 0);
  }
}

TestEach(stops, must_be_finite, EVERY_KERNEL, SCALAR) {
  r->options.stop_count = 1;
  expect(r, r->call->check_options(options_of(r)));
  r->options.stops = (const double[]){HUGE_VAL};
  expect(r, r->call->check_options(options_of(r)));
}

static double latest_call;

static double clock_reader(double t, double u) {
  (void)u;
  latest_call = fmax(latest_call, t);
  return 1;
}

TestEach(start, calls_N_at_no_time_past_the_end, "*.merk6* *.krogstad4*", SCALAR) {
  for (int k = 2; k < 200; ++k) {
    const double end = (k >> 1) / 100.0;
    latest_call = 0;
    r->options.step = k % 2 ? 0.03 : 0;
    expect_end(r, clock_reader, end, end, 1e-12);
    expect_at_most(r, latest_call, end);
  }
}

/* ---- The automatic m, with a fixed step ---- */

static void expect_free(run *r, state first, double H, double end, double value) {
  r->options.step = H;
  start_from(r, first);
  expect_status(r, integrate(r, end), MERK_OK);
  expect_near(r, r->now.u[0], value, r->options.atol + r->options.rtol * fabs(value));
}

static void set_ring(run *r, double a, double b) {
  for (int i = 0; i < SMALL; ++i)
    r->model.L[i][i] = a, r->model.L[i][(i + 2) % SMALL] = b;
}

TestEach(automatic_substeps, follow_a_cyclic_matrix, SUBCYCLED, FREE) {
  const double turn = 100 * sqrt(3);
  set_ring(r, -100, -200);
  expect_free(r, (state){.u = {1, -1}}, 0.1, 1, cos(turn) - sin(turn) / sqrt(3));
}

TestEach(automatic_substeps, follow_an_oscillation_behind_a_decay, SUBCYCLED, FREE) {
  r->model.L[0][1] = 100, r->model.L[1][0] = -100, r->model.L[2][2] = -150;
  expect_free(r, (state){.u = {1, 0, 1}}, 0.1, 1, cos(100));
  expect_free(r, (state){.u = {1, 0, 1}}, 2, 2, cos(200));
}

TestEach(automatic_substeps, follow_growth_and_deep_decay, SUBCYCLED " *.mis_rk4.default.*", FREE) {
  r->model.L[0][0] = 2;
  expect_free(r, (state){.u = {1}}, 1, 10, exp(20));
  r->model.L[0][0] = -1;
  expect_free(r, (state){.u = {1e23}}, 25, 50, 1e23 * exp(-50));
  if (matches(r->integrator.name, ADAPTIVE_METHOD))
    expect_free(r, (state){.u = {1e23}}, 0, 50, 1e23 * exp(-50));
}

TestEach(automatic_substeps, hold_over_many_periods, "matrix.merk4.rk4.propagator", FREE) {
  r->model.L[0][1] = 10 * PI, r->model.L[1][0] = -10 * PI;
  expect_free(r, (state){.u = {1}}, 1, 20000, 1);
}

TestEach(automatic_substeps, follow_a_nilpotent_L, "[mg]*.merk2.* [mg]*.merk3.*", SCALAR) {
  r->model.L[1][0] = r->model.L[2][1] = 1;
  r->options.step = 1;
  heater_power = 6;
  expect_end(r, constant, 1, 6, 1e-12);
  expect_near(r, r->now.u[2], 1, 1e-6);
}

/* A particle hops along a chain. With signs that make it real, the middle holds J0(2 t). */
static void hop(const model *self, double t, const double *u, double *out) {
  (void)t;
  for (size_t i = 0; i < self->dimension; ++i)
    out[i] = (i + 1 < self->dimension ? u[i + 1] : 0) - (i > 0 ? u[i - 1] : 0);
}

static const model CHAIN = {.name = "chain", .dimension = 101, .fast = hop, .slow = no_slow};

TestEach(automatic_substeps, follow_the_waves_of_a_stencil, CALLBACK_OPERATOR " chain.*", CHAIN) {
  r->options.step = 1;
  start_from(r, (state){.u = {[50] = 1}});
  expect_status(r, integrate(r, 20), MERK_OK);
  expect_near(r, r->now.u[50], 0.00736689058423729, 1e-8);
}

TestEach(estimate, resolves_a_decay_far_below_the_other_components, EVERY_KERNEL, FREE) {
  r->model.L[0][0] = -80, r->model.L[1][0] = 80;
  r->options.atol = 0;
  start_from(r, (state){.u = {1, 1}});
  expect_status(r, integrate(r, 1), MERK_OK);
  expect_near(r, r->now.u[0] / exp(-80), 1, 1e-4);
}

/* ---- Events ---- */

static double level;

static void reaches_level(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[0] - level;
}

static void watch_level(run *r, double value, state first) {
  level = value;
  r->events = reaches_level;
  r->options.event_count = 1;
  start_from(r, first);
}

/* The first peak of exp(t / 10) (cos w t - sin w t / sqrt 3) to pass 2 does so by a hair. */
TestEach(events, are_found_first_for_a_cyclic_matrix, "matrix.merk4.*.[ap]*", FREE) {
  set_ring(r, -999.9, -2000);
  watch_level(r, 2, (state){.u = {1, -1}});
  expect_status(r, integrate(r, 10), MERK_EVENT);
  expect_near(r, r->now.t, 5.495498, 1e-6);
}

/* u = exp(-a t) - exp(-2 a t) rises past 3 / 16 and falls again within a ten-thousandth of a step.
 */
TestEach(events, are_found_in_a_fast_transient, "matrix.merk4.*.[ap]*", FREE) {
  r->model.L[0][0] = -1e5, r->model.L[0][1] = 1e5, r->model.L[1][1] = -2e5;
  r->options.step = 1;
  watch_level(r, 3.0 / 16, (state){.u = {0, 1}});
  expect_status(r, integrate(r, 1), MERK_EVENT);
  expect_near(r, r->now.t, log(4.0 / 3) / 1e5, 1e-10);
}

TestEach(events, cost_nothing_for_an_empty_mode_and_can_be_capped, "matrix.merk4.exact.auto",
         FREE) {
  r->model.L[0][0] = -1, r->model.L[1][2] = 1e6, r->model.L[2][1] = -1e6;
  for (int is_full = 0; is_full < 2; ++is_full) {
    r->options.max_event_checks = is_full ? 20 : 0;
    watch_level(r, 0.5, (state){.u = {1, is_full}});
    expect_status(r, integrate(r, 1), MERK_EVENT);
    expect_near(r, r->now.t, log(2), 1e-9);
    expect_at_most(r, r->calls[EVENTS], 1000);
  }
}

TestEach(events, that_graze_are_found_wherever_the_steps_fall, EVERY_KERNEL, FREE) {
  r->model.L[0][1] = -1, r->model.L[1][0] = 1;
  r->options.rtol = r->options.atol = 1e-9;
  for (int k = 0; k < 40; ++k) {
    watch_level(r, 1 - 1e-5, (state){.u = {cos(2 + 0.05 * k), sin(2 + 0.05 * k)}});
    int count = 0;
    while (count < 9 && integrate(r, 13) == MERK_EVENT)
      ++count;
    expect_equal(r, count, 4);
  }
}

static void angle(double t, const double *u, double *values) {
  (void)t;
  values[0] = atan2(u[1], u[0]);
}

TestEach(events, fire_again_after_a_jump_over_zero, EVERY_KERNEL, FREE) {
  r->model.L[0][1] = -1, r->model.L[1][0] = 1;
  r->events = angle;
  r->options.event_count = 1;
  start_from(r, (state){.u = {1}});
  for (int k = 1; k <= 6; ++k) {
    expect_status(r, integrate(r, 20), MERK_EVENT);
    expect_near(r, r->now.t, k * PI, 1e-4);
  }
}

static void gravity(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t, (void)u;
  out[1] = -9.81;
}

static const model BALL = {.name = "ball", .dimension = SMALL, .L = {{0, 1}}, .slow = gravity};

TestEach(events, that_pile_up_end_with_an_error, EVERY_KERNEL, BALL) {
  const double keeps[] = {0.9, 0.5, 0.01};
  for (size_t k = 0; k < 4 * COUNT(keeps); ++k) {
    const double kept = keeps[k / 4];
    r->options.step = k % 2 ? 0.1 : 0;
    r->options.event_directions = k % 4 < 2 ? (const int[]){-1} : NULL;
    watch_level(r, 0, (state){.u = {1}});
    int status = MERK_EVENT;
    for (int bounces = 0; bounces < 1000 && (status = integrate(r, 20)) == MERK_EVENT; ++bounces)
      r->now.u[1] *= -kept;
    expect_status(r, status, MERK_ERROR_EVENTS_PILE_UP);
    expect_near(r, r->now.t, sqrt(2 / 9.81) * (1 + kept) / (1 - kept), 1e-6);
    expect_near(r, r->now.u[0], 0, 1e-9);
  }
}

TestEach(events, pile_up_where_a_ball_does_not_bounce, EVERY_KERNEL, BALL) {
  const double keeps[] = {0, 1e-9, 1e-13};
  for (size_t k = 0; k < 4 * COUNT(keeps); ++k) {
    r->options.step = k % 2 ? 0.1 : 0;
    r->options.event_directions = k % 4 < 2 ? (const int[]){-1} : NULL;
    watch_level(r, 0, (state){.u = {7}});
    int status = MERK_EVENT;
    for (int bounces = 0; bounces < 1000 && (status = integrate(r, 20)) == MERK_EVENT; ++bounces)
      r->now.u[1] *= -keeps[k / 4];
    expect_status(r, status, MERK_ERROR_EVENTS_PILE_UP);
    expect_near(r, r->now.t, sqrt(14 / 9.81), 1e-6);
    expect_near(r, r->now.u[0], 0, 1e-9);
  }
}

/* Here u runs out of digits for the bounces long before t does. */
TestEach(events, pile_up_on_a_raised_floor_too, EVERY_KERNEL, BALL) {
  for (int k = 0; k < 12; ++k) {
    const double kept = 0.95 - 0.07 * k, ground = k % 2 ? 1 : -70;
    r->options.event_directions = k % 4 < 2 ? (const int[]){-1} : NULL;
    watch_level(r, ground, (state){.u = {ground + 1}});
    int status = MERK_EVENT;
    for (int bounces = 0; bounces < 1000 && (status = integrate(r, 20)) == MERK_EVENT; ++bounces)
      r->now.u[1] *= -kept;
    expect_status(r, status, MERK_ERROR_EVENTS_PILE_UP);
    expect_near(r, r->now.t, sqrt(2 / 9.81) * (1 + kept) / (1 - kept), 1e-3);
  }
}
