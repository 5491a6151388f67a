/* @needs fast/maps driver */
/* ---- Members come to the lanes and go ----
 *
 * Whatever is out of the ordinary is left to the single solver, which then starts the member anew:
 * bad input, an L whose round-off needs more care, and a run that fails. */

/* Of L, and of L times the span of a run: their squares must not overflow. */
#define LARGEST_IN_LANES 1e100

static void set_equal_steps(lane_group *group, int lane, even_steps steps) {
  group->has_new_H |= IN_LANE(group->H, lane) != steps.H;
  IN_LANE(group->steps, lane) += IN_LANE(group->taken, lane);
  IN_LANE(group->taken, lane) = 0;
  IN_LANE(group->t_first, lane) = IN_LANE(group->t, lane);
  IN_LANE(group->H, lane) = steps.H;
  IN_LANE(group->count, lane) = (double)steps.count;
  IN_LANE(group->t_last, lane) = steps.t_last;
  IN_LANE(group->rest, lane) = steps.rest;
}

static void set_last_step(lane_group *group, int lane, double H) {
  set_equal_steps(group, lane,
                  (even_steps){.count = 1, .H = H, .t_last = IN_LANE(group->end, lane)});
}

/* Sends a member on to its next stop, or to t_end. Returns whether the lanes can take it there. */
static int set_course(const worker *self, lane_group *group, int lane) {
  const merk_options *const options = &self->solver->options;
  const double t = IN_LANE(group->t, lane);
  const stretch allowed = stretch_from(self->solver, group->inputs[lane], t, self->work->t_end);
  const double end = allowed.end;
  IN_LANE(group->end, lane) = end;
  IN_LANE(group->earliest, lane) = allowed.earliest;
  IN_LANE(group->latest, lane) = allowed.latest;
  IN_LANE(group->is_new, lane) = 1;
  group->has_new_member = 1;
  if (!(fabs(end - t) > 2 * time_resolution(t, end) && fabs(end - t) <= DBL_MAX))
    return 0;
  if (options->step == 0)
    return 1;

  const even_steps steps = divide_span(t, end, options->step);
  if (steps.count > 0)
    set_equal_steps(group, lane, steps);
  else
    set_last_step(group, lane, steps.rest);
  const double total = IN_LANE(group->steps, lane) + (double)(steps.count + (steps.rest != 0));
  return steps.H != 0 && (options->max_steps == 0 || total <= (double)options->max_steps);
}

/* Sets a lane's L, and returns the sum of its entries' sizes. */
static double load_lane(const worker *self, lane_group *group, int lane, size_t member) {
#if WITH_PARAMETERS
  const merk_parameters *const parameters = parameters_of(self, member);
  /* @parameters */
  group->inputs[lane] = parameters;
  if (!parameters_are_finite(parameters))
    return HUGE_VAL;
#else
  (void)self, (void)member;
#endif
  /* @entries */
  double sum = 0;
  for (int k = 0; k < MATRIX_ENTRIES; ++k) {
    const double entry = (double)(real)entries[k];
    group->has_new_L |= IN_LANE(group->L[k], lane) != entry;
    IN_LANE(group->L[k], lane) = entry;
    sum += fabs(entry);
  }
  return sum;
}

/* Each field of a controller has one word of 64 bits or less for each lane. */
static void clear_lane(controller_in_lanes *control, int lane) {
  const size_t word = BATCH_WIDTH > 1 ? sizeof(double) : sizeof *control;
  for (size_t at = (size_t)lane * word; at < sizeof *control; at += BATCH_WIDTH * word)
    memset((char *)control + at, 0, word);
}

/* Returns whether the lanes can serve the member. */
static int seat_member(const worker *self, lane_group *group, int lane, size_t member) {
  const scalar *const u = self->work->u + member * MERK_DIMENSION;
  group->member[lane] = member;
  group->rows[lane] = 0;
  for (int i = 0; i < REALS; ++i)
    IN_LANE(group->u[i], lane) = (double)((const real *)u)[i];
  IN_LANE(group->t, lane) = self->work->t[member];
  IN_LANE(group->steps, lane) = IN_LANE(group->rejected, lane) = IN_LANE(group->calls, lane) = 0;
  IN_LANE(group->taken, lane) = IN_LANE(group->rests, lane) = 0;
  clear_lane(&group->control, lane);
  group->ahead[lane] = (outlook){0};
  const double size = load_lane(self, group, lane, member);
  /* Each doubling of a map may double the round-off of a mode that has not decayed. */
  const merk_options *const options = &self->solver->options;
  const double reach = size * fabs(self->work->t_end - self->work->t[member]);
  const int is_harmless = bears_round_off(options, options->step == 0, options->rtol,
                                          L_CAN_TURN ? MOST_CONDITION_PER_REACH * reach : 0);
  return size < LARGEST_IN_LANES && reach < LARGEST_IN_LANES && is_harmless &&
         all_finite(self->solver, u) && set_course(self, group, lane);
}

/* An idle lane still computes, so it is given the numbers of a member, and no step. */
static void idle_lane(const worker *self, lane_group *group, int lane) {
  for (int other = 0; other < BATCH_WIDTH; ++other)
    if (IN_LANE(group->busy, other) != 0) {
      (void)seat_member(self, group, lane, group->member[other]);
      break;
    }
  IN_LANE(group->is_new, lane) = 0;
  set_equal_steps(group, lane, (even_steps){0});
}

/* Gives a free lane the next member. */
static void fill_lane(worker *self, lane_group *group, int lane) {
  size_t member = 0;
  int is_seated = 0;
  while (!is_seated && claim_member(self, &member)) {
    is_seated = lanes_can_sample(self, member) && seat_member(self, group, lane, member);
    if (!is_seated)
      solve_alone(self, member);
  }
  group->busy_count += is_seated - (int)IN_LANE(group->busy, lane);
  IN_LANE(group->busy, lane) = IN_LANE(group->calling, lane) = is_seated;
  IN_LANE(group->fault, lane) = 0;
  if (!is_seated)
    idle_lane(self, group, lane);
}

static void hand_back(worker *self, lane_group *group, int lane) {
  write_rows_here(self->work, group, lane);
  const size_t member = group->member[lane];
  real *const u = (real *)(self->work->u + member * MERK_DIMENSION);
  for (int i = 0; i < REALS; ++i)
    u[i] = (real)IN_LANE(group->u[i], lane);
  self->work->t[member] = IN_LANE(group->t, lane);
  self->work->status[member] = MERK_OK;
  self->stats.steps += (long long)(IN_LANE(group->steps, lane) + IN_LANE(group->taken, lane));
  self->stats.rejected_steps += (long long)IN_LANE(group->rejected, lane);
  self->stats.slow_evals += (long long)IN_LANE(group->calls, lane);
}

/* Attends to a member that is due: sends it on, or frees its lane for the next. */
static void attend_lane(worker *self, lane_group *group, int lane) {
  const int is_stuck = IN_LANE(group->due, lane) < 0 || IN_LANE(group->rests, lane) != 0;
  const int is_done = IN_LANE(group->t, lane) == self->work->t_end;
  if (!is_stuck && !is_done && IN_LANE(group->t, lane) != IN_LANE(group->end, lane)) {
    set_last_step(group, lane, IN_LANE(group->rest, lane));
    return;
  }
  if (!is_stuck && !is_done && set_course(self, group, lane))
    return;

  if (is_done && !is_stuck)
    hand_back(self, group, lane);
  else
    solve_alone(self, group->member[lane]);
  fill_lane(self, group, lane);
}

static void make_fixed_maps(worker *self, lane_group *group) {
#if WITH_BATCH_SUBSTEPS
  if (self->solver->options.substeps > 0) {
    make_subcycled_maps(self->solver, group, &self->chain);
    return;
  }
#endif
  make_exact_maps(self->solver, group, self->links);
}

/* A member that starts with a component at rest is left to the single solver, which keeps it so. */
static void look_for_rest(const merk_solver *solver, lane_group *group) {
  lane_real slow[REALS], fast[REALS] = {0};
  slow_in_lanes(solver, group, group->t, group->u, slow);
  add_image_in_lanes(fast, group->L, group->u);
  for (int i = 0; i < REALS; ++i) {
    const lane_real rate = fabs_in_lanes(fast[i] + slow[i]);
    const lane_mask rests = rate < (double)REAL_EPSILON * fabs_in_lanes(fast[i]);
    group->rests = CHOOSE(rests & (group->steps + group->taken == 0), 1, group->rests);
  }
}

/* Brings a group up to date with the members that have come. */
static void settle_group(worker *self, lane_group *group) {
  if (group->has_new_L)
    measure_lanes(group);
  if (method_of(self->solver).has_formulas && group->has_new_member)
    look_for_rest(self->solver, group);
#if WITH_EMBEDDING
  if (self->solver->options.step == 0 && group->has_new_member)
    start_lanes(self->solver, group);
#endif
  group->has_new_H |= group->has_new_L;
  group->has_new_L = group->has_new_member = 0;
  if (self->solver->options.step > 0 && group->has_new_H) {
    make_fixed_maps(self, group);
    group->has_new_H = 0;
  }
}

/* Attends to the members that are due. Returns how many groups are still busy, and keeps those. */
static inline int attend_groups(worker *self, lane_group **groups, int count) {
  int kept = 0;
  for (int g = 0; g < count; ++g) {
    lane_group *const group = groups[kept] = groups[g];
    for (int lane = 0; lane < BATCH_WIDTH && group->has_due_lane; ++lane)
      if (IN_LANE(group->due, lane) != 0)
        attend_lane(self, group, lane);
    if (group->has_due_lane && group->busy_count > 0)
      settle_group(self, group);
    kept += group->busy_count > 0;
  }
  return kept;
}

/* Python's signals are heard every so many calls of N, as in a single run. */
static int is_interrupted(worker *self, int calls) {
#if WITH_PYTHON
  merk_solver *const single = self->single;
  if (single->poll && (single->calls_before_poll -= calls) <= 0) {
    single->calls_before_poll = single->poll(NULL);
    if (single->calls_before_poll < 0)
      self->work->is_interrupted = 1;
  }
#else
  (void)calls;
#endif
  return self->work->is_interrupted;
}

static void work_on_batch(worker *self) {
  lane_group *groups[GROUPS_IN_TURN];
  for (int g = 0; g < GROUPS_IN_TURN; ++g) {
    groups[g] = memset(&self->groups[g], 0, sizeof(lane_group));
    for (int lane = 0; lane < BATCH_WIDTH; ++lane)
      fill_lane(self, groups[g], lane);
    groups[g]->has_due_lane = groups[g]->has_new_L = 1;
  }
  const int calls =
      CALLS_IN_A_STEP * GROUPS_IN_TURN * (self->solver->options.step > 0 ? STEPS_UNSEEN : 1);
  for (int count = GROUPS_IN_TURN;
       (count = attend_groups(self, groups, count)) > 0 && !is_interrupted(self, calls);) {
#if WITH_EMBEDDING
    if (self->solver->options.step == 0) {
      try_adaptive_step_in_lanes(self->solver, groups, count, self->links);
      for (int g = 0; g < count; ++g) {
        if (self->work->time_count > 0)
          write_rows_in_step(self, groups[g]);
        move_adaptive_lanes(self->solver, groups[g]);
      }
      continue;
    }
#endif
    take_fixed_steps_in_lanes(self->solver, groups, count);
  }
}
