/* Parameters that change at run time. The Brusselator is called as a user would, with no adapter.
 */
#include "brusselator.h"
#include "support/run.h"

/* For any parameters, w = b / (1 + eps a), u = a and v = w / a is at rest. */
static double drift_from_rest(brusselator_solver *solver, brusselator_parameters p) {
  const double w = p.b / (1 + p.eps * p.a), rest[] = {p.a, w / p.a, w};
  double t = 0, u[] = {rest[0], rest[1], rest[2]};
  cr_assert_eq(brusselator_integrate(solver, &t, 1, u), BRUSSELATOR_OK);
  return difference(&BRUSSELATOR, u, rest);
}

static brusselator_solver *create_with(brusselator_parameters parameters) {
  brusselator_options options = brusselator_default_options();
  options.step = 0.05;
  options.parameters = parameters;
  brusselator_solver *solver = NULL;
  cr_assert_eq(brusselator_create(&solver, &options), BRUSSELATOR_OK);
  return solver;
}

static const brusselator_parameters STIFFER = {.a = 2, .b = 3, .eps = 1e-4};

Test(parameters, default_to_those_of_the_file) {
  brusselator_solver *solver = NULL;
  cr_assert_eq(brusselator_create(&solver, NULL), BRUSSELATOR_OK);
  cr_expect_lt(drift_from_rest(solver, (brusselator_parameters){.a = 1, .b = 3.5, .eps = 0.01}),
               1e-9);
  brusselator_destroy(solver);
}

Test(parameters, reach_both_L_and_N) {
  const brusselator_parameters defaults = brusselator_default_options().parameters;
  brusselator_solver *const solver = create_with(defaults);
  cr_expect_gt(drift_from_rest(solver, STIFFER), 0.1);
  cr_expect_eq(brusselator_set_parameters(solver, &STIFFER), BRUSSELATOR_OK);
  cr_expect_lt(drift_from_rest(solver, STIFFER), 1e-12);
  brusselator_destroy(solver);
}

Test(parameters, that_are_refused_leave_the_old_ones) {
  const brusselator_parameters bad[] = {{.a = (double)NAN, .b = 1, .eps = 1},
                                        {.a = 1, .b = 1, .eps = 0}};
  brusselator_solver *const solver = create_with(STIFFER);
  brusselator_options options = brusselator_default_options();
  for (size_t k = 0; k < COUNT(bad); ++k) {
    cr_expect_eq(brusselator_set_parameters(solver, &bad[k]), BRUSSELATOR_ERROR_OPTION);
    cr_expect_lt(drift_from_rest(solver, STIFFER), 1e-12);

    brusselator_solver *other = NULL;
    options.parameters = bad[k];
    cr_expect_eq(brusselator_create(&other, &options), BRUSSELATOR_ERROR_OPTION);
  }
  cr_expect_eq(brusselator_set_parameters(solver, NULL), BRUSSELATOR_ERROR_ARGUMENT);
  brusselator_destroy(solver);
}

TestEach(parameters, leave_nothing_of_the_old_operator, EVERY_KERNEL, FORCED) {
  const double steps[] = {0.125, 0};
  for (size_t k = 0; k < COUNT(steps); ++k) {
    r->model = FORCED;
    r->options.step = steps[k];
    start(r);
    expect_status(r, integrate(r, 1), MERK_OK);
    const state middle = r->now;

    r->model.L[2][2] = -300;
    expect_status(r, r->call->change_operator(r->solver, &r->options), MERK_OK);
    expect_status(r, integrate(r, 2), MERK_OK);
    const state end = r->now;
    start_from(r, middle);
    expect_status(r, integrate(r, 2), MERK_OK);
    expect(r, is_at(r, &end));
  }
}
