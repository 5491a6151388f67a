/* GSL's odeiv2, under its own stepper names. Fixed steps call the bare stepper. */
#include "harness.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <string.h>

static long long calls;

static int slope(double t, const double *u, double *out, void *user) {
  (void)user;
  ++calls;
  slope_at(t, u, out);
  return GSL_SUCCESS;
}

#ifdef MATRIX_FREE
#define fill_jacobian NULL
#else
static int fill_jacobian(double t, const double *u, double *by_u, double *by_t, void *user) {
  (void)t, (void)user;
  for (int row = 0; row < DIMENSION; ++row) {
    by_t[row] = 0;
    for (int column = 0; column < DIMENSION; ++column)
      *by_u++ = abs(row - column) <= BANDWIDTH ? jacobian(u, row, column) : 0;
  }
  return GSL_SUCCESS;
}
#endif

static const gsl_odeiv2_system equations = {slope, fill_jacobian, DIMENSION, NULL};

static int integrate_fixed(const gsl_odeiv2_step_type *type, const settings *run, double *u) {
  const double h = run->t_end / run->steps;
  static double error[DIMENSION];
  gsl_odeiv2_step *const stepper = gsl_odeiv2_step_alloc(type, DIMENSION);
  int status = GSL_SUCCESS;
  for (int k = 0; k < run->steps && status == GSL_SUCCESS; ++k)
    status = gsl_odeiv2_step_apply(stepper, k * h, h, u, error, NULL, NULL, &equations);
  gsl_odeiv2_step_free(stepper);
  return status;
}

static int integrate_adaptive(const gsl_odeiv2_step_type *type, const settings *run, double *u) {
  gsl_odeiv2_driver *const driver =
      gsl_odeiv2_driver_alloc_y_new(&equations, type, FIRST_STEP, run->tolerance, run->tolerance);
  double t = 0;
  const int status = gsl_odeiv2_driver_apply(driver, &t, run->t_end, u);
  gsl_odeiv2_driver_free(driver);
  return status;
}

outcome solve(const settings *run, double *u, effort *spent) {
  const gsl_odeiv2_step_type *const types[] = {
      gsl_odeiv2_step_rk2,   gsl_odeiv2_step_rkf45,   gsl_odeiv2_step_rkck, gsl_odeiv2_step_rk8pd,
      gsl_odeiv2_step_bsimp, gsl_odeiv2_step_msadams, gsl_odeiv2_step_msbdf};
  calls = 0;
  gsl_set_error_handler_off();
  for (size_t i = 0; i < sizeof types / sizeof types[0]; ++i)
    if (strcmp(types[i]->name, run->stepper) == 0) {
      const int status = (run->steps ? integrate_fixed : integrate_adaptive)(types[i], run, u);
      spent->slow_evals = spent->fast_evals = calls;
      return status == GSL_SUCCESS ? SOLVED : GAVE_UP;
    }
  return UNKNOWN_STEPPER;
}
