/* ---- Fixed steps in lanes ---- */

/* One step of every member. Returns whether any is due. */
static inline int take_fixed_step_in_lanes(const merk_solver *solver, lane_group *group) {
  lane_real N[REALS], next[REALS];
  slow_in_lanes(solver, group, group->t, group->u, N);
  take_step_in_lanes(solver, group, N, next, 0);
  const lane_mask busy = group->busy != 0;
  const lane_mask moves = busy & finite_in_lanes(next) & (group->fault == 0);
  for (int i = 0; i < REALS; ++i)
    group->u[i] = CHOOSE(moves, next[i], group->u[i]);
  group->taken += CHOOSE(moves, 1, 0);
  const lane_mask goes_on = group->taken < group->count;
  group->t = group->t_first + group->taken * group->H;
  if (!in_any_lane(busy & ((moves & goes_on) == 0)))
    return 0;
  group->t = CHOOSE(goes_on, group->t, group->t_last);
  group->due = group->busy * CHOOSE(moves, CHOOSE(goes_on, 0, 1), -1);
  return 1;
}
