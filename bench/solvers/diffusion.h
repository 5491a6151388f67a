/* A preconditioner for a periodic square: it solves (I - gamma D lap) z = r for each field, by
 * FFTW. The problem gives SIDE and DIFFUSIVITIES, which are means where they vary. */
#ifndef DIFFUSION_INCLUDED
#define DIFFUSION_INCLUDED

#include "harness.h"

#include <fftw3.h>

enum { FIELD_POINTS = SIDE * SIDE, HALF_ROW = SIDE / 2 + 1 };

typedef struct {
  double *values;
  fftw_complex *modes;
  fftw_plan forward, backward;
  double decay[SIDE]; /* of each wave under a second difference */
} diffusion_solver;

static inline void begin_diffusion(diffusion_solver *solver) {
  solver->values = fftw_alloc_real(FIELD_POINTS);
  solver->modes = fftw_alloc_complex((size_t)SIDE * HALF_ROW);
  solver->forward = fftw_plan_dft_r2c_2d(SIDE, SIDE, solver->values, solver->modes, FFTW_MEASURE);
  solver->backward = fftw_plan_dft_c2r_2d(SIDE, SIDE, solver->modes, solver->values, FFTW_MEASURE);
  for (int k = 0; k < SIDE; ++k)
    solver->decay[k] = pow(2 * SIDE * sin(4 * atan(1) * k / SIDE), 2);
}

/* r and z are aligned as malloc() leaves them, which is enough for FFTW. */
static inline void solve_diffusion(const diffusion_solver *solver, double gamma, double *r,
                                   double *z) {
  for (size_t field = 0; field < DIMENSION / FIELD_POINTS; ++field) {
    const double weight = gamma * DIFFUSIVITIES[field];
    fftw_execute_dft_r2c(solver->forward, r + field * FIELD_POINTS, solver->modes);
    for (size_t ky = 0; ky < SIDE; ++ky)
      for (size_t kx = 0; kx < HALF_ROW; ++kx) {
        const double factor =
            1.0 / FIELD_POINTS / (1 + weight * (solver->decay[kx] + solver->decay[ky]));
        solver->modes[ky * HALF_ROW + kx][0] *= factor;
        solver->modes[ky * HALF_ROW + kx][1] *= factor;
      }
    fftw_execute_dft_c2r(solver->backward, solver->modes, z + field * FIELD_POINTS);
  }
}

static inline void end_diffusion(diffusion_solver *solver) {
  fftw_destroy_plan(solver->forward);
  fftw_destroy_plan(solver->backward);
  fftw_free(solver->values);
  fftw_free(solver->modes);
}

#endif
