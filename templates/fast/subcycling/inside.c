/* @expects follow */
/* ---- Micro steps inside a step ---- */

/* @scratch micro_visit: even odd cut */

/* Rising values of `along` share their micro steps. */
static const scalar *subcycled_state_at(merk_solver *solver, trajectory *path, int k,
                                        double along) {
  micro_state *const micro = &solver->micro;
  const int index = micro->scheme.piece_legs[k], inner = micro->scheme.legs[index].inner;
  const piece *const problem = &solver->pieces[k];
  const double h = solver->leg_steps[index].h;
  /* The slack keeps a point of the micro grid on it, whichever way s was rounded. */
  const long long whole = (long long)(along / h * (1 + 4 * DBL_EPSILON));

  if (!path->visited || k != micro->piece || whole < micro->taken) {
    micro->piece = k;
    micro->taken = 0;
    micro->y = problem->start;
  }
  if (whole > micro->taken) {
    scalar *const even = solver->micro_visit.even, *const odd = solver->micro_visit.odd;
    scalar *const ahead = micro->y == even ? odd : even;
    const micro_steps steps = {
        .s = (double)micro->taken * h, .h = h, .count = whole - micro->taken};
    follow(solver, inner, problem->forcing, path->H, steps, micro->y, ahead);
    micro->taken = whole;
    micro->y = ahead;
  }
  const micro_steps cut = {.s = (double)whole * h, .h = h, .rest = along - (double)whole * h};
  if (cut.rest <= 2 * DBL_EPSILON * along)
    return micro->y;
  follow(solver, inner, problem->forcing, path->H, cut, micro->y, solver->micro_visit.cut);
  return solver->micro_visit.cut;
}

/* For a kernel that takes every micro step anyway. */
static const scalar *marched_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  path->spacing = solver->leg_steps[solver->micro.scheme.piece_legs[k]].h;
  return subcycled_state_at(solver, path, k, along);
}
