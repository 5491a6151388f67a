/* @needs operators */
/* @expects solve_first_leg */
/* @gives pinned_error unseen_error */
/* ---- MERB: errors that hide behind a stiff L ---- */

#define PINNED_SHARE (1.0 / 6) /* of a step, for which a component is taken to have been free */
#define LOST_STIFFNESS 4       /* the factor by which it must fall within a step to count */
#define ROUNDING_ALLOWANCE 4   /* tolerances, for each change of u by its own size */

/* A correction of the new u is small if L is stiff. But L is from the step's start, and a valve or
 * a contact may have opened since: the step then stays pinned where the solution is free. So F is
 * probed one tolerance along the correction, which is of `size` tolerances. Returns
 * that size, scaled up in each component by the stiffness that F has lost. */
static double pinned_error(merk_solver *solver, double H, const scalar *u, const scalar *correction,
                           double size) {
  scalar *const image = solver->image, *const D = solver->remainder, *const z = solver->inside;
  const real weight = (real)(PINNED_SHARE * fabs(H)), reach = (real)(1 / size);
  apply_linear(solver, correction, image);
  if (!(size <= 1 && (double)weight * norm_in_step(solver, image, u) > 1))
    return 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    z[i] = solver->result[i] + reach * correction[i];
  evaluate_remainder(solver, solver->base_time + H, z, D);
  evaluate_remainder(solver, solver->base_time + H, solver->result, z);
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real then = magnitude(image[i]), now = magnitude(image[i] + (D[i] - z[i]) / reach);
    const real moved = magnitude(correction[i]);
    if (then > LOST_STIFFNESS * now)
      worst = worse(worst, then * (moved < weight * now ? moved / now : weight),
                    tolerance_in_step(solver, i, u));
  }
  return largest_anywhere(solver, (double)worst);
}

/* The rounding of L and of its exponential acts as a forcing of about epsilon |L| |z|. Beside a
 * fast exchange that can outweigh a slow rate, and no other estimate sees it. Such errors add up,
 * so a step is allowed a share in proportion to how far it moves u. */
static double unseen_error(merk_solver *solver, double H, const scalar *u) {
  const double rtol = relative_tolerance(solver);
  if ((double)REAL_EPSILON * fabs(H) * solver->bounds.radius <= ROUNDING_ALLOWANCE * rtol)
    return 0;
  scalar *const kick = solver->image, *const z = solver->remainder;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    z[i] = noise_at(i) * solver->result[i]; /* so that the terms of L z do not cancel */
  apply_linear(solver, z, kick);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    kick[i] = (real)H * REAL_EPSILON * magnitude(kick[i]);
  if (solve_first_leg(solver, H, kick, solver->zero, solver->inside) != MERK_OK)
    return HUGE_VAL;
  const double moved = rtol * norm_in_step(solver, solver->result, u);
  const double error =
      norm_in_step(solver, solver->inside, u) / (ROUNDING_ALLOWANCE * smaller(moved, 1) + 1e-4);
  return error * error; /* as the controller expects a higher power of H */
}
