/* ---- The rows of merk_sample_many(), from the lanes. They shorten no step ---- */

static void write_row(const batch *work, lane_group *group, int lane, const lane_real *state) {
  real *const row =
      (real *)(rows_of(work, group->member[lane]) + group->rows[lane]++ * MERK_DIMENSION);
  for (int i = 0; i < REALS; ++i)
    row[i] = (real)IN_LANE(state[i], lane);
}

/* The rows at a member's own time. */
static void write_rows_here(const batch *work, lane_group *group, int lane) {
  while (group->rows[lane] < work->time_count &&
         work->times[group->rows[lane]] == IN_LANE(group->t, lane))
    write_row(work, group, lane, group->u);
}

/* Whether `time` lies from a to b. */
static int is_between(double a, double time, double b) {
  return (a <= time && time <= b) || (a >= time && time >= b);
}

/* Fixed steps are not looked at one by one, so only adaptive ones give rows. */
static int lanes_can_sample(const worker *self, size_t member) {
  const batch *const work = self->work;
  return work->time_count == 0 || (self->solver->options.step == 0 &&
                                   is_between(work->t[member], work->times[0], work->t_end));
}
#if WITH_EMBEDDING

/* Where a member's next row lies in the step that it has tried, from 0 to 1; or else -1. */
static double node_of_row(const batch *work, const lane_group *group, int lane) {
  const double time = work->times[group->rows[lane]], t = IN_LANE(group->t, lane);
  const double node = (time - t) / IN_LANE(group->H, lane);
  const int is_landed_on =
      IN_LANE(group->step.lands, lane) && is_between(t, time, IN_LANE(group->end, lane));
  return time != work->t_end && (node <= 1 || is_landed_on) ? larger(node, 0) : -1;
}

/* The rows inside the steps that have just passed their test, before the members move. */
static void write_rows_in_step(worker *self, lane_group *group) {
  const lane_mask moves = (group->H != 0) & (largest_error_in_lanes(group->error) <= 1);
  for (;;) {
    lane_real node = SPREAD(-1.0), state[REALS];
    for (int lane = 0; lane < BATCH_WIDTH; ++lane)
      if (IN_LANE(moves, lane))
        IN_LANE(node, lane) = node_of_row(self->work, group, lane);
    if (!in_any_lane(node >= 0))
      return;
    state_in_step(self->solver, group, group->H, LARGER(node, 0), self->links, state);
    for (int lane = 0; lane < BATCH_WIDTH; ++lane)
      if (IN_LANE(node, lane) >= 0)
        write_row(self->work, group, lane, state);
  }
}
#endif
