/* ---- Fixed steps in lanes ---- */

/* A fault or a NaN stays in its lane, so the lanes are looked at only after this many steps. */
/* @tuned steps_unseen */

static inline void take_fixed_step_in_lanes(const merk_solver *solver, lane_group *const *groups,
                                            int count) {
  for (int g = 0; g < count; ++g)
    slow_in_lanes(solver, groups[g], groups[g]->t, groups[g]->u, groups[g]->slow);
  if (CAN_SUBCYCLE && solver->options.substeps > 0)
    take_step_in_lanes(solver, groups, count, OWN_MAPS, 0);
  else
    take_step_in_lanes(solver, groups, count, SHARED_MAPS, 0);
  for (int g = 0; g < count; ++g) {
    lane_group *const group = groups[g];
    group->taken += 1;
    group->t = group->t_first + group->taken * group->H;
  }
}

static void take_fixed_steps_in_lanes(const merk_solver *solver, lane_group *const *groups,
                                      int count) {
  double steps = STEPS_UNSEEN;
  for (int g = 0; g < count; ++g) {
    const lane_real left = CHOOSE(groups[g]->busy != 0, groups[g]->count - groups[g]->taken, steps);
    for (int lane = 0; lane < BATCH_WIDTH; ++lane)
      steps = smaller(IN_LANE(left, lane), steps);
  }
  for (int k = 0; k < (int)steps; ++k)
    take_fixed_step_in_lanes(solver, groups, count);
  for (int g = 0; g < count; ++g) {
    lane_group *const group = groups[g];
    const lane_mask goes_on = group->taken < group->count;
    const lane_mask is_sound = finite_in_lanes(group->u) & (group->fault == 0);
    group->calls += steps * CALLS_IN_A_STEP;
    group->t = CHOOSE(goes_on, group->t, group->t_last);
    group->due = group->busy * CHOOSE(is_sound, CHOOSE(goes_on, 0, 1), -1);
    group->has_due_lane = in_any_lane(group->due != 0);
  }
}
