/* inner = "exact". If N is a polynomial in t alone, of low enough degree, one step is exact: so the
 * step shows the phi functions themselves. */
#include "support/run.h"

#include <string.h>

/* phi_k(z) by its series near 0, and elsewhere by phi_(k+1) = (phi_k - 1 / k!) / z. */
static long double phi(int k, long double z) {
  long double sum = 0, term = 1;
  if (fabsl(z) >= 2) {
    sum = expl(z);
    for (int j = 1; j <= k; ++j) {
      sum = (sum - term) / z;
      term /= j;
    }
    return sum;
  }
  for (int j = 1; j <= k; ++j)
    term /= j;
  for (int j = 1; j < 40; ++j) {
    sum += term;
    term *= z / (k + j);
  }
  return sum;
}

/* N = t^(k-1) / (k-1)!, which takes u from 0 to phi_k(L) at t = 1. For k = 0 it is 0. */
static int monomial(double t, const double *u, double *out, void *user) {
  const int k = *(const int *)((const run *)user)->context;
  (void)u;
  for (int i = 0; k > 0 && i < SMALL; ++i)
    out[i] = pow(t, k - 1) / tgamma(k);
  return 0;
}

static void expect_phi(run *r, int k, double ulps) {
  static const double arguments[][SMALL] = {
      {0, 1e-300, -1e-17}, {1e-8, -1e-8, -1e-4}, {0.01, -0.1, 0.5}, {-0.5, 0.99, -1},
      {1.01, -1.5, 2},     {-2.5, 3, -4},        {-6, -9, 10},      {-17, -40, -700},
      {-1e3, -1e5, -1e8},  {0, -1, -1e8}};
  r->options.slow = monomial;
  r->context = &k;
  for (size_t set = 0; set < COUNT(arguments); ++set) {
    const double *const z = arguments[set], first = k == 0;
    for (int i = 0; i < SMALL; ++i)
      r->model.L[i][i] = z[i];
    start_from(r, (state){0, {first, first, first}});
    expect_status(r, r->call->step(r->solver, 0, 1, r->now.u), MERK_OK);
    for (int i = 0; i < SMALL; ++i) {
      const double expected = (double)phi(k, z[i]), error = fabs(r->now.u[i] - expected);
      check(r, error <= ulps * DBL_EPSILON * expected, __FILE__, __LINE__,
            "phi_%d(%g) is off by %g ulps", k, z[i], error / expected / DBL_EPSILON);
    }
  }
  r->context = NULL;
}

TestEach(exact, has_exp_and_phi_1_to_a_few_ulps, "diagonal.*.exact.*", BRUSSELATOR) {
  expect_phi(r, 0, 4);
  expect_phi(r, 1, 4);
}

/* The higher ones pass through the forcing's weights, which amplify the round-off in N. */
TestEach(exact, has_phi_2_and_phi_3_to_round_off, "diagonal.merk4.exact.*", BRUSSELATOR) {
  expect_phi(r, 2, 16);
  expect_phi(r, 3, 16);
}

TestEach(exact, has_phi_up_to_6_to_round_off, "diagonal.merk6.exact.*", BRUSSELATOR) {
  for (int k = 2; k <= 6; ++k)
    expect_phi(r, k, 4000);
}

static void quadratic(double t, double *u) {
  u[0] = 1 + t, u[1] = t * t, u[2] = 2 - t + t * t / 2;
}

/* The N for which quadratic() is a solution. */
static void force_quadratic(const model *self, double t, const double *u, double *out) {
  const double slope[SMALL] = {1, 2 * t, t - 1};
  double y[SMALL];
  (void)u;
  quadratic(t, y);
  apply_operator(self, y, out);
  for (int i = 0; i < SMALL; ++i)
    out[i] = slope[i] - out[i];
}

static const model QUADRATIC = {
    .name = "quadratic", .dimension = SMALL, .slow = force_quadratic, .solution = quadratic};

/* L = lambda I + E, where E is dense and E^3 = 0: one Jordan block in another basis. So
 * exp(t L) = exp(lambda t) (I + t E + t^2 E^2 / 2). */
TestEach(exact, holds_up_for_a_defective_L, "matrix.merk[46].exact.*", QUADRATIC) {
  static const double E[SMALL][SMALL] = {{0, 1, 0}, {-1, 0, 1}, {0, 1, 0}};
  const double offset[] = {1, 0, 0}, E_offset[] = {0, -1, 0}, E2_offset[] = {-1, 0, -1};
  const double eigenvalues[] = {0, 1e-9, -1, 0.5, -20, -1e4, -1e8}, H = 3;
  for (size_t k = 0; k < COUNT(eigenvalues); ++k) {
    state first = solution_at(&r->model, 0), expected = solution_at(&r->model, H);
    memcpy(r->model.L, E, sizeof E);
    for (int i = 0; i < SMALL; ++i) {
      r->model.L[i][i] = eigenvalues[k];
      first.u[i] += offset[i];
      expected.u[i] +=
          exp(eigenvalues[k] * H) * (offset[i] + H * E_offset[i] + H * H / 2 * E2_offset[i]);
    }
    start_from(r, first);
    expect_status(r, r->call->step(r->solver, 0, H, r->now.u), MERK_OK);
    expect_at_most(r, difference(&r->model, r->now.u, expected.u), 1e-11);
  }
}

/* Each row of L is the same, with a sum of -rate. So L has rank one, and it takes the mean of the
 * components away from each, at that rate. */
TestEach(exact, holds_up_for_a_singular_L, "matrix.merk4.exact.*", QUADRATIC) {
  const double rates[] = {3e-12, 3, 300, 3e4}, offset[] = {3, 1, -1}, mean = 1;
  for (size_t k = 0; k < COUNT(rates); ++k) {
    state first = solution_at(&r->model, 0), expected = solution_at(&r->model, 1);
    for (int i = 0; i < SMALL; ++i) {
      r->model.L[i][0] = r->model.L[i][1] = r->model.L[i][2] = -rates[k] / 3;
      first.u[i] += offset[i];
      expected.u[i] += offset[i] + mean * expm1(-rates[k]);
    }
    start_from(r, first);
    expect_status(r, r->call->step(r->solver, 0, 1, r->now.u), MERK_OK);
    expect_at_most(r, difference(&r->model, r->now.u, expected.u), 1e-14 * (1 + rates[k]));
  }
}

/* By maps. The cost of a polynomial grows as the root of the stiffness. */
TestEach(exact, takes_long_steps_however_stiff_L_is, "[dm]*.merk4.exact.*", BRUSSELATOR) {
  r->model = QUADRATIC;
  r->model.L[1][1] = -1e4;
  r->model.L[2][2] = -1e12;
  start(r);
  expect_status(r, integrate(r, 10), MERK_OK);
  expect_at_most(r, error_of(r), 1e-10);
  expect_at_most(r, stats_of(r).steps, 30);
  expect_equal(r, stats_of(r).fast_evals, 0);
}

static void run_to_the_end(run *r) {
  r->options.step = 0.025;
  start(r);
  expect_status(r, integrate(r, r->model.end), MERK_OK);
}

static void record_limit(run *r) {
  run_to_the_end(r);
  *(state *)r->context = r->now;
}

static void approach_limit(run *r) {
  const state *const limit = r->context;
  double gaps[3];
  for (int k = 0; k < 3; ++k) {
    r->options.substeps = 24 << k;
    run_to_the_end(r);
    gaps[k] = difference(&r->model, r->now.u, limit->u);
  }
  expect_near(r, log2(gaps[0] / gaps[1]), 4, 0.2);
  expect_near(r, log2(gaps[1] / gaps[2]), 4, 0.2);
}

Test(exact, is_the_limit_of_subcycling_at_the_order_of_the_tableau) {
  state limit;
  for_each_integrator("matrix.merk4.exact.*", &BIDIRECTIONAL, record_limit, &limit);
  for_each_integrator(SUBCYCLED, &BIDIRECTIONAL, approach_limit, &limit);
}
