/* @gives is_at_jump next_jump */
/* ---- Jumps and kinks at times that the formulas give ---- */

/* Whether that switch may jump or bend between two times. */
static int may_switch(const formula_inputs *parameters, int which, double a, double b) {
  const range t = between(a, b, 0);
  (void)parameters;
  /* @switches */
}

static int is_at_jump(const formula_inputs *parameters, double t) {
  for (int which = 0; which < SWITCH_COUNT; ++which)
    if (may_switch(parameters, which, t - time_margin(t), t + time_margin(t)))
      return 1;
  return 0;
}

/* The last time from t towards `end` up to which a switch is sure to stay as it is.
 *
 * A range can be too wide to ever decide, as that of sin(t) - t is near 0. Where the search only
 * crawls, it passes over what it cannot decide, in pieces that grow until it moves again. */
static double last_steady_time(const formula_inputs *parameters, int which, double t, double end) {
  enum { TRIES_IN_A_ROUND = 4096, MOST_ROUNDS = 1000, GROWTH = 4 };
  const double direction = copysign(1, end - t), span = fabs(end - t);
  double length = span, passed_over = 0, round_began = t;
  int grows = 0;
  for (long long tries = 1; t != end; ++tries) {
    const double to = length < fabs(end - t) ? t + direction * length : end;
    const double beyond = t + direction * WIDEST_JUMP * time_margin(t);
    if (length <= passed_over || !may_switch(parameters, which, t, to)) {
      passed_over = length > GROWTH * GROWTH * passed_over ? 0 : passed_over;
      t = to;
      length *= grows ? 2 : 1;
      grows = 1;
    } else if (length > larger(time_margin(t) / 2, 2 * passed_over)) {
      length /= 2;
      grows = 0;
    } else if (passed_over > 0 ||
               may_switch(parameters, which, beyond, beyond + direction * length)) {
      passed_over = GROWTH * length;
    } else {
      return t;
    }
    if (tries % TRIES_IN_A_ROUND == 0) {
      passed_over = fabs(t - round_began) < span / MOST_ROUNDS ? GROWTH * length : 0;
      round_began = t;
    }
  }
  return end;
}

/* The first jump after t, or `end` if that comes first. */
static double next_jump(const formula_inputs *parameters, double t, double end) {
  for (int which = 0; which < SWITCH_COUNT && t != end; ++which)
    end = last_steady_time(parameters, which, t, end);
  return end;
}
