/* ---- Adaptive steps in lanes: the single solver's estimate and rules, for all members at once
 * ---- */

#define LEAST_KEPT 0.96
#define MOST_KEPT 1.15

/* @rules */

/* The reciprocal of each component's tolerance in a step from u to `end`. */
static inline void weigh_lanes(const merk_solver *solver, const lane_real *u, const lane_real *end,
                               lane_real *weights) {
  for (int i = 0; i < REALS; i += PARTS) {
    const lane_real size =
        size_in_step_in_lanes(magnitude_in_lanes(u + i), magnitude_in_lanes(end + i));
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

static inline lane_real resolution_in_lanes(lane_real t, lane_real end) {
  return 4 * DBL_EPSILON * LARGER(fabs_in_lanes(t), fabs_in_lanes(end));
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
  const lane_real h = CHOOSE(is_new, direction * probe_length_in_lanes(rate), 0);
  for (int i = 0; i < REALS; ++i)
    ahead[i] = group->u[i] + h * slope[i];
  slow_in_lanes(solver, group, group->t + h, ahead, slope);
  for (int i = 0; i < REALS; ++i)
    slope[i] -= N[i];

  const merk_options *const options = &solver->options;
  lane_real step = first_length_in_lanes(SMALLER(norm_in_lanes(slope, weights), 1e300), rate,
                                         direction * span, method_of(solver).embedded_order + 1);
  step = LARGER(step, 100 * resolution_in_lanes(group->t, group->t));
  step = LARGER(options->first_step > 0 ? SPREAD(options->first_step) : step, options->min_step);
  group->step = CHOOSE(is_new & (group->step == 0), step, group->step);
  group->is_new = SPREAD(0.0);
}

typedef struct {
  lane_real embedded, mismatch, blind;
  lane_real weights[MERK_DIMENSION];
} lane_error;

/* Raises the estimates to what one witness shows, in the lanes that are calling N. */
static inline void hear_lanes(const merk_solver *solver, lane_group *group,
                              const lane_real *witness, double node, lane_error *error) {
  lane_real mismatch[REALS], change[REALS], halfway[REALS], kick[REALS], left[REALS] = {0};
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
    const lane_real noise = (double)MISMATCH_NOISE * magnitude_in_lanes(witness + i);
    const lane_real size = LARGER(magnitude_in_lanes(mismatch + i) - noise, 0);
    worst = LARGER(size * error->weights[i / PARTS], worst);
    const lane_real variation = magnitude_in_lanes(change + i) + magnitude_in_lanes(halfway + i);
    if (L_CAN_TURN)
      blind = LARGER(blind_part_in_lanes(size, variation) * error->weights[i / PARTS], blind);
  }
  for (int i = 0; i < REALS; ++i) {
    kick[i] = MISMATCH_WEIGHT * group->H * mismatch[i];
    mismatch[i] *= 0.5;
  }
  add_image_in_lanes(left, group->maps[0][0], kick);
  add_image_in_lanes(left, group->maps[0][1], mismatch);

  const lane_real length = fabs_in_lanes(group->H), turn = length * rough_exp2(group->log_rate);
  const lane_real raw = MISMATCH_WEIGHT * length * worst;
  const lane_real damping = SMALLER(norm_in_lanes(left, error->weights) / raw, 1);
  const lane_real weight = MISMATCH_WEIGHT * length * CHOOSE(turn > LEAST_DECAY, damping, 1);
  const lane_mask counts = group->calling != 0;
  blind = CHOOSE(counts & (turn > LEAST_TURN), weight * blind * group->blind_steps, 0);
  error->mismatch = LARGER(CHOOSE(counts, weight * worst, 0), error->mismatch);
  error->blind = LARGER(blind, error->blind);
  error->mismatch = CHOOSE(counts & (finite_in_lanes(witness) == 0), HUGE_VAL, error->mismatch);
}

/* The further witnesses of a first step. */
static void hear_first_steps(const merk_solver *solver, lane_group *group, lane_map *scratch,
                             lane_error *error) {
  const lane_real H = group->calling * group->H;
  for (int k = 0; k < 2; ++k) {
    const double node = OFF_BEAT_NODES[k];
    lane_real state[REALS] = {0}, witness[REALS];
    map_exactly_in_lanes(solver, group, node * H, scratch + 1, scratch);
    scale_map(scratch, node, scratch->part);
    for (int d = 0; d <= method_of(solver).piece_terms; ++d)
      add_image_in_lanes(state, scratch->part[d], d ? group->forcing[d - 1] : group->u);
    slow_in_lanes(solver, group, group->t + node * H, state, witness);
    hear_lanes(solver, group, witness, node, error);
  }
}

/* Of the step in group->trial. */
static inline void estimate_lanes(const merk_solver *solver, lane_group *group, lane_map *scratch) {
  lane_real *const next_slow = group->next_slow;
  lane_error error = {0};
  weigh_lanes(solver, group->u, group->trial, error.weights);
  for (int i = 0; i < REALS; ++i)
    group->embedded[i] = fabs_in_lanes(group->trial[i] - group->embedded[i]) +
                         (double)REAL_EPSILON / 4 * fabs_in_lanes(group->trial[i]);
  error.embedded = norm_in_lanes(group->embedded, error.weights);

  const method_traits method = method_of(solver);
  slow_in_lanes(solver, group, group->t + group->H, group->trial, next_slow);
  hear_lanes(solver, group, method.witness_is_next ? next_slow : group->witness,
             method.witness_node, &error);
  group->calling *= group->is_first;
  group->calls += (CALLS_IN_A_STEP + CALLS_FOR_A_WITNESS) * group->busy + 2 * group->calling;
  if (in_any_lane(group->calling != 0))
    hear_first_steps(solver, group, scratch, &error);

  const lane_mask is_sound = finite_in_lanes(group->trial) & finite_in_lanes(group->embedded) &
                             finite_in_lanes(next_slow) & (group->fault == 0);
  group->blind = error.blind;
  group->mismatch = error.mismatch;
  group->error =
      CHOOSE(is_sound, LARGER(LARGER(error.embedded, error.mismatch), error.blind), HUGE_VAL);
}

static inline void choose_lengths(const merk_solver *solver, lane_group *group) {
  const double limit = solver->options.max_step > 0 ? solver->options.max_step : HUGE_VAL;
  const lane_real ahead = group->end - group->t - group->lag, left = fabs_in_lanes(ahead);
  const lane_real wanted = SMALLER(group->step, limit);
  const lane_mask lands =
      left <= SMALLER(STRETCH * wanted, limit) + resolution_in_lanes(group->t, group->end);
  const lane_real H = CHOOSE(lands, ahead, CHOOSE(ahead < 0, -wanted, wanted));
  const lane_real before = group->H;
  group->H = CHOOSE(group->busy != 0, H, 0);
  group->has_new_H |= in_any_lane(group->H != before);
  group->lands = CHOOSE(lands, 1, 0);
  group->calling = group->busy;
}

/* The longest next step that the single solver's watch_orbit() would allow. */
static inline lane_real watch_orbits(lane_group *group, lane_mask moves, lane_mask passed) {
  if (!L_CAN_TURN)
    return SPREAD(HUGE_VAL);
  const lane_real frequency = rough_exp2(group->log_rate),
                  turn = fabs_in_lanes(group->H) * frequency;
  const lane_mask is_quiet = group->mismatch == 0, is_plain = group->mismatch != 0;
  const lane_real more = CHOOSE((group->is_first != 0) & is_plain, WATCHED_TURN, turn);
  const lane_mask begins = (turn < WATCHING_STEP / 4) & (is_quiet | (passed == 0));
  group->watched_turn =
      CHOOSE(moves, CHOOSE(begins, 0, group->watched_turn + more), group->watched_turn);
  return CHOOSE(group->watched_turn < WATCHED_TURN, LARGER(WATCHING_STEP / frequency, group->step),
                HUGE_VAL);
}

/* The same for its watch_lull(). */
static inline lane_real watch_lulls(lane_group *group, lane_mask moves, lane_mask passed) {
  const lane_mask is_quiet = passed & (group->error <= QUIET_ERROR);
  const lane_real length = CHOOSE(moves, fabs_in_lanes(group->H), 0), acts = CHOOSE(is_quiet, 0, 1);
  const lane_mask holds = (group->has_acted != 0) & (is_quiet | (group->lull > 0));
  group->has_acted = LARGER(group->has_acted, acts);
  group->lull = CHOOSE(is_quiet, group->lull + length, CHOOSE(moves, 0, group->lull));
  group->lull_step = step_for_a_lull_in_lanes(group->lull_step, group->lull, length, acts);
  return CHOOSE(holds, LARGER(group->lull_step, group->step), HUGE_VAL);
}

/* Moves the members whose step has passed, and sets the next step of all. */
static inline void move_adaptive_lanes(const merk_solver *solver, lane_group *group) {
  const merk_options *const options = &solver->options;
  const lane_mask busy = group->busy != 0, lands = group->lands != 0;
  const lane_real H = group->H, length = fabs_in_lanes(H), error = group->error;
  const lane_mask moves = busy & (error <= 1), passed = moves & (group->rejections == 0);
  const lane_real t_next = CHOOSE(lands, group->end, group->t + (H + group->lag));
  for (int i = 0; i < REALS; ++i) {
    group->u[i] = CHOOSE(moves, group->trial[i], group->u[i]);
    group->slow[i] = CHOOSE(moves, group->next_slow[i], group->slow[i]);
  }
  group->lag = CHOOSE(moves, (H + group->lag) - (t_next - group->t), group->lag);
  group->t = CHOOSE(moves, t_next, group->t);
  const lane_real longest =
      SMALLER(watch_orbits(group, moves, passed), watch_lulls(group, moves, passed));
  group->is_first = CHOOSE(moves, 0, group->is_first);
  group->blind_steps += CHOOSE(moves, group->blind, 0);
  group->rejections = CHOOSE(moves, 0, group->rejections + 1);
  group->steps += CHOOSE(moves, 1, 0);
  group->rejected += CHOOSE(moves, 0, group->busy);

  const lane_real log_error = log_of_error_in_lanes(error);
  const lane_real step =
      SMALLER(length * step_factor_in_lanes(log_error, group->log_error, CHOOSE(passed, 1, 0),
                                            method_of(solver).embedded_order + 1),
              longest);
  /* A small change is not worth new maps; and a step cut short to land says little of the next. */
  const lane_mask stays = passed & (step > LEAST_KEPT * length) & (step < MOST_KEPT * length);
  group->step = CHOOSE(moves & lands, LARGER(step, group->step), CHOOSE(stays, length, step));
  group->log_error = CHOOSE(passed, LARGER(log_error, LOG_LEAST_ERROR), group->log_error);

  const double most_steps = options->max_steps > 0 ? (double)options->max_steps : DEFAULT_MAX_STEPS;
  const lane_mask is_stuck =
      (group->fault == MERK_ERROR_CALLBACK) | (group->rejections >= MAX_REJECTIONS_IN_A_ROW) |
      (group->steps >= most_steps) |
      ((group->step > LARGER(resolution_in_lanes(group->t, group->t), options->min_step)) == 0);
  group->fault = SPREAD(0.0);
  group->due = group->busy * CHOOSE(moves & lands, 1, CHOOSE(is_stuck, -1, 0));
  group->has_due_lane = in_any_lane(group->due != 0);
}

/* One try at a step for every member. */
static void take_adaptive_step_in_lanes(const merk_solver *solver, lane_group *const *groups,
                                        int count, lane_map *chain) {
  for (int g = 0; g < count; ++g)
    choose_lengths(solver, groups[g]);
  for (int g = 0; g < count; ++g) {
    if (groups[g]->has_new_H)
      make_exact_maps(solver, groups[g], chain);
    groups[g]->has_new_H = 0;
  }
  take_step_in_lanes(solver, groups, count, SHARED_MAPS, KEEP_ESTIMATE);
  for (int g = 0; g < count; ++g)
    estimate_lanes(solver, groups[g], chain);
  for (int g = 0; g < count; ++g)
    move_adaptive_lanes(solver, groups[g]);
}
