/* @needs pulses */
/* ---- Adaptive steps in lanes: the measures of driver/estimate.c, for all members at once ---- */

/* A step within these multiples of the last is not worth new maps. */
#define LEAST_KEPT 0.96
#define MOST_KEPT 1.15

/* The reciprocal of each component's tolerance_in_step() from u to `end`. */
static inline void weigh_lanes(const merk_solver *solver, const lane_real *u, const lane_real *end,
                               lane_real *weights) {
  for (int i = 0; i < REALS; i += PARTS) {
    const lane_real last = magnitude_in_lanes(end + i);
    const lane_real size = LARGER(SMALLER(magnitude_in_lanes(u + i), DEEP_DECAY * last), last);
    const double atol = (double)tolerance_of(solver, (size_t)i / PARTS, 0);
    weights[i / PARTS] = 1 / (atol + solver->options.rtol * size);
  }
}

static inline lane_real norm_in_lanes(const lane_real *x, const lane_real *weights) {
  lane_real worst = {0};
  for (int i = 0; i < REALS; i += PARTS)
    worst = LARGER(magnitude_in_lanes(x + i) * weights[i / PARTS], worst);
  return worst;
}

static inline lane_real turn_rate(const lane_group *group) {
  return L_CAN_TURN ? rough_exp2(group->log_rate) : SPREAD(0.0);
}

/* Gives each member that has just come, or has just passed a stop, its N and its first step. */
static void start_lanes(const merk_solver *solver, lane_group *group) {
  const lane_mask is_new = group->is_new != 0;
  const lane_real span = group->end - group->t, direction = CHOOSE(span < 0, -1, 1);
  lane_real N[REALS], slope[REALS], ahead[REALS], weights[MERK_DIMENSION];
  group->calling = group->is_new;
  group->calls += 2 * group->calling;
  slow_in_lanes(solver, group, group->t, group->u, N);
  for (int i = 0; i < REALS; ++i)
    slope[i] = group->slow[i] = CHOOSE(is_new, N[i], group->slow[i]);
  add_image_in_lanes(slope, group->L, group->u);
  weigh_lanes(solver, group->u, group->u, weights);
  for (int i = 0; i < MERK_DIMENSION; ++i) /* one with no tolerance yet is left out */
    weights[i] = CHOOSE(weights[i] < 0.5 / (double)REAL_MIN, weights[i], 0);
  const lane_real size = LARGER(norm_in_lanes(group->u, weights), 1);
  const lane_real rate = LARGER(norm_in_lanes(slope, weights) / size, direction / span);
  const lane_real h = CHOOSE(is_new, direction * PROBE_CHANGE / rate, 0);
  for (int i = 0; i < REALS; ++i)
    ahead[i] = group->u[i] + h * slope[i];
  slow_in_lanes(solver, group, group->t + h, ahead, slope);
  for (int i = 0; i < REALS; ++i)
    slope[i] -= N[i];

  const lane_real guess = first_length_in_lanes(method_of(solver), norm_in_lanes(slope, weights),
                                                rate, direction * span);
  begin_control_in_lanes(&group->control, &solver->options, is_new, guess, is_new);
  group->is_new = SPREAD(0.0);
}

/* Raises the estimates to what one witness shows, in the lanes that are calling N. */
static inline void hear_lanes(const merk_solver *solver, lane_group *group,
                              const lane_real *witness, double node, const lane_real *weights) {
  lane_real mismatch[REALS], change[REALS], halfway[REALS], kick[REALS], damped[REALS] = {0};
  for (int i = 0; i < REALS; ++i) {
    lane_real whole = {0}, half = {0};
    for (int d = method_of(solver).piece_terms - 1; d > 0; --d) {
      whole = node * (whole + group->forcing[d][i]);
      half = node / 2 * (half + group->forcing[d][i]);
    }
    change[i] = witness[i] - group->slow[i];
    halfway[i] = half;
    mismatch[i] = change[i] - whole;
  }
  lane_real worst = {0}, blind = {0};
  for (int i = 0; i < REALS; i += PARTS) {
    const lane_real all = magnitude_in_lanes(mismatch + i);
    const lane_real noise = (double)MISMATCH_NOISE * magnitude_in_lanes(witness + i);
    const lane_real size = CHOOSE(all < noise, 0, all * weights[i / PARTS]);
    worst = LARGER(size, worst);
    if (L_CAN_TURN) {
      const lane_real variation = magnitude_in_lanes(change + i) + magnitude_in_lanes(halfway + i);
      blind = LARGER(size * blind_share_in_lanes(all, variation), blind);
    }
  }
  for (int i = 0; i < REALS; ++i) {
    kick[i] = MISMATCH_WEIGHT * group->H * mismatch[i];
    mismatch[i] *= 0.5;
  }
  add_image_in_lanes(damped, group->maps[0][0], kick);
  add_image_in_lanes(damped, group->maps[0][1], mismatch);

  const lane_real length = group->calling * group->step.length;
  const lane_real turn = length * rough_exp2(group->log_rate);
  const step_error_in_lanes seen =
      weigh_witness_in_lanes(&group->control, length, worst, CHOOSE(turn > LEAST_TURN, blind, 0));
  const lane_real left = SMALLER(norm_in_lanes(damped, weights) / seen.mismatch, 1);
  count_witness_in_lanes(&group->error, seen,
                         CHOOSE(may_be_damped_in_lanes(group->error, seen, turn), left, 1));
  const lane_mask fails = (group->calling != 0) & (finite_in_lanes(witness) == 0);
  group->error.mismatch = CHOOSE(fails, HUGE_VAL, group->error.mismatch);
}

/* The state at `node` of the step that was tried, whose length is H. */
static void state_in_step(const merk_solver *solver, const lane_group *group, lane_real H,
                          lane_real node, lane_map *scratch, lane_real *state) {
  map_exactly_in_lanes(solver, group, node * H, scratch + 1, scratch);
  scale_map(scratch, node, scratch->part);
  memset(state, 0, REALS * sizeof(lane_real));
  for (int d = 0; d <= method_of(solver).piece_terms; ++d)
    add_image_in_lanes(state, scratch->part[d], d ? group->forcing[d - 1] : group->u);
}

static void hear_lanes_off_beat(const merk_solver *solver, lane_group *group, lane_map *scratch,
                                const lane_real *weights) {
  const lane_real H = group->calling * group->H;
  for (int k = 0; k < FIRST_WITNESSES; ++k) {
    const double node = OFF_BEAT_NODES[k];
    lane_real state[REALS], witness[REALS];
    state_in_step(solver, group, H, SPREAD(node), scratch, state);
    slow_in_lanes(solver, group, group->t + node * H, state, witness);
    hear_lanes(solver, group, witness, node, weights);
  }
}

/* Of the step in group->trial. */
static inline void estimate_lanes(const merk_solver *solver, lane_group *group, lane_map *scratch) {
  const method_traits method = method_of(solver);
  lane_real weights[MERK_DIMENSION];
  weigh_lanes(solver, group->u, group->trial, weights);
  for (int i = 0; i < REALS; ++i)
    group->embedded[i] = fabs_in_lanes(group->trial[i] - group->embedded[i]) +
                         (double)REAL_EPSILON / 4 * fabs_in_lanes(group->trial[i]);
  slow_in_lanes(solver, group, group->t + group->H, group->trial, group->next_slow);
  group->error = (step_error_in_lanes){.embedded = norm_in_lanes(group->embedded, weights)};

  hear_lanes(solver, group, method.witness_is_next ? group->next_slow : group->witness,
             method.witness_node, weights);
  const lane_mask is_lucky =
      may_be_lucky_in_lanes(&group->control, group->error, group->step.length, turn_rate(group));
  group->calling = CHOOSE(group->control.is_first | is_lucky, group->calling, 0);
  group->calls += (CALLS_IN_A_STEP + CALLS_FOR_A_WITNESS) * group->busy + 2 * group->calling;
  if (in_any_lane(group->calling != 0))
    hear_lanes_off_beat(solver, group, scratch, weights);
  const lane_mask is_sound = finite_in_lanes(group->trial) & finite_in_lanes(group->embedded) &
                             finite_in_lanes(group->next_slow) & (group->fault == 0);
  group->error.blind = CHOOSE(is_sound, group->error.blind, HUGE_VAL);
}

/* Asks the controller for each member's next step. One that is stuck takes none. */
static inline void choose_lane_steps(const merk_solver *solver, lane_group *group) {
  const merk_options *const options = &solver->options;
  const double most_steps = options->max_steps > 0 ? (double)options->max_steps : DEFAULT_MAX_STEPS;
  step_choice_in_lanes step =
      choose_step_in_lanes(&group->control, options, group->t, group->end, SPREAD(HUGE_VAL));
  const lane_real before = fabs_in_lanes(group->H), ahead = group->end - group->t;
  const lane_mask stays = ((step.is_asked | group->control.is_first) == 0) &
                          (step.length > LEAST_KEPT * before) & (step.length < MOST_KEPT * before) &
                          (before < fabs_in_lanes(ahead));
  step.length = CHOOSE(stays, before, step.length);
  const lane_mask is_stuck = is_exhausted_in_lanes(&group->control, step) |
                             is_below_min_step_in_lanes(options, step) |
                             (group->steps >= most_steps);
  group->due = CHOOSE(is_stuck, -group->busy, 0);
  group->calling = group->busy + group->due;
  const lane_real H = CHOOSE(group->calling == 0, 0, CHOOSE(ahead < 0, -step.length, step.length));
  group->has_new_H |= in_any_lane(group->H != H);
  group->H = H;
  group->step = step;
}

/* A step that may have passed over a pulse is left to the single solver, which can look inside. */
static void look_for_pulses(lane_group *group, int lane) {
  scalar u[MERK_DIMENSION], next[MERK_DIMENSION];
  const step_in_view step = {.parameters = group->inputs[lane],
                             .t = IN_LANE(group->t, lane),
                             .H = IN_LANE(group->H, lane),
                             .earliest = IN_LANE(group->earliest, lane),
                             .latest = IN_LANE(group->latest, lane),
                             .u = u,
                             .next = next};
  const int first = first_unknown_part(&group->ahead[lane], &step);
  for (int i = 0; i < REALS && first < PART_COUNT; ++i) {
    ((real *)u)[i] = (real)IN_LANE(group->u[i], lane);
    ((real *)next)[i] = (real)IN_LANE(group->trial[i], lane);
  }
  for (int part = first; part < PART_COUNT; ++part)
    if (find_pulse(&step, part) != NO_PULSE)
      IN_LANE(group->due, lane) = -1;
}

/* Moves the members whose step has passed, and tells the controller. */
static inline void move_adaptive_lanes(const merk_solver *solver, lane_group *group) {
  const lane_mask tried = group->H != 0;
  const lane_mask moves = tried & (largest_error_in_lanes(group->error) <= 1);
  const lane_real t = group->t, H = group->H;
  for (int lane = 0; lane < BATCH_WIDTH && PART_COUNT > 0; ++lane)
    if (IN_LANE(moves, lane))
      look_for_pulses(group, lane);
  for (int i = 0; i < REALS; ++i) {
    group->u[i] = CHOOSE(moves, group->trial[i], group->u[i]);
    group->slow[i] = CHOOSE(moves, group->next_slow[i], group->slow[i]);
  }
  group->t = CHOOSE(moves, time_after_in_lanes(&group->control, t, H, group->end, group->step), t);
  learn_from_step_in_lanes(&group->control, &solver->options, method_of(solver), moves, t, H,
                           group->step, group->error, turn_rate(group));
  group->steps += CHOOSE(moves, 1, 0);
  group->rejected += CHOOSE(tried & (moves == 0), 1, 0);
  group->due = CHOOSE(moves & group->step.lands & (group->due == 0), 1,
                      CHOOSE(group->fault == MERK_ERROR_CALLBACK, -1, group->due));
  group->fault = SPREAD(0.0);
  group->has_due_lane = in_any_lane(group->due != 0);
}

/* One try at a step for every member. */
static void try_adaptive_step_in_lanes(const merk_solver *solver, lane_group *const *groups,
                                       int count, lane_map *chain) {
  for (int g = 0; g < count; ++g)
    choose_lane_steps(solver, groups[g]);
  for (int g = 0; g < count; ++g) {
    if (groups[g]->has_new_H)
      make_exact_maps(solver, groups[g], chain);
    groups[g]->has_new_H = 0;
  }
  take_step_in_lanes(solver, groups, count, SHARED_MAPS, KEEP_ESTIMATE);
  for (int g = 0; g < count; ++g)
    estimate_lanes(solver, groups[g], chain);
}
