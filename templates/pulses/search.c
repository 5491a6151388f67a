/* @expects state_at */
/* @gives find_pulse first_unknown_part */
/* ---- Pulses that lie between the nodes of a step ----
 *
 * A part of N whose range over the step raises no doubt has no room for a pulse. In any other, the
 * step is halved towards where the part changes most. The error estimate then calls N there. */

/* A time in a step, with the states that one part reads at one place. */
typedef struct {
  double s, t, y[MOST_PART_STATES];
} moment;

static range enclose_part(const formula_inputs *parameters, int part, size_t place, const moment *a,
                          const moment *b) {
  const range t = between(a->t, b->t, 0);
  (void)parameters, (void)place;
  /* @parts */
}

/* One part at one place, over one step. */
typedef struct {
  const step_in_view *step;
  int part;
  size_t place;
} pulse_search;

typedef struct {
  moment start, end;
  range values;
} time_piece;

static moment moment_of(pulse_search search, double s, const scalar *state) {
  const step_in_view *const step = search.step;
  moment now = {s, larger(step->earliest, smaller(step->t + s * step->H, step->latest)), {0}};
  for (int k = 0; k < PARTS_IN_TIME[search.part].state_count; ++k)
    now.y[k] = (double)((const real *)state)[PARTS_IN_TIME[search.part].states[k] + search.place];
  return now;
}

/* A switch in t alone is a stop, and no concern of the step. */
static time_piece piece_between(pulse_search search, moment start, moment end) {
  range values = enclose_part(search.step->parameters, search.part, search.place, &start, &end);
  values.doubts &= PARTS_IN_TIME[search.part].is_mixed ? STEEP | BROKEN : STEEP;
  return (time_piece){start, end, values};
}

static time_piece whole_step(pulse_search search) {
  return piece_between(search, moment_of(search, 0, search.step->u),
                       moment_of(search, 1, search.step->next));
}

/* Of a piece's ends and its middle, the s at which the part is furthest from where the step began.
 */
static double furthest_in(pulse_search search, const moment *first, const time_piece *found) {
  moment tried[3] = {found->end, found->start, found->start};
  tried[2].s += (found->end.s - found->start.s) / 2;
  tried[2].t += (found->end.t - found->start.t) / 2;
  const double origin = piece_between(search, *first, *first).values.low;
  double furthest = 0, s = found->end.s;
  for (int k = 0; k < 3; ++k) {
    const double away = fabs(piece_between(search, tried[k], tried[k]).values.low - origin);
    s = away > furthest ? tried[k].s : s;
    furthest = larger(away, furthest);
  }
  return s;
}

typedef struct {
  double witness; /* its s, or NO_PULSE */
  double enough;  /* a piece that is no wider can add nothing */
} finding;

/* Of a piece that needs no halving. One at an end of the step is seen there, without a witness. */
static finding finding_in(pulse_search search, const moment *first, const time_piece *found,
                          finding so_far) {
  enum { WORTH_ANOTHER = 4 };
  const double width = width_of(found->values);
  if (found->values.doubts && !(width <= DBL_MAX)) /* a pole, or a 0 / 0 */
    return so_far;
  if (found->start.s == 0 || found->end.s == 1)
    return (finding){so_far.witness, width};
  return (finding){furthest_in(search, first, found), WORTH_ANOTHER * width};
}

/* Leaves the two halves of a piece in `halves`, the wider one last. */
static void halve_piece(pulse_search search, time_piece whole, time_piece *halves) {
  const step_in_view *const step = search.step;
  const double s = (whole.start.s + whole.end.s) / 2;
  const int has_states = PARTS_IN_TIME[search.part].state_count > 0;
  const moment middle =
      moment_of(search, s, has_states ? state_at(step->solver, step->path, s) : step->u);
  const time_piece early = piece_between(search, whole.start, middle);
  const time_piece late = piece_between(search, middle, whole.end);
  const int is_late_wider = width_of(late.values) > width_of(early.values);
  halves[is_late_wider] = late;
  halves[!is_late_wider] = early;
}

/* Halves the wider pieces first, and drops those that cannot hold much more than has been found. A
 * switch that a state only grazes is never decided, so it is given up once both halves
 * of many pieces have stayed in doubt. */
static double narrow_pulse(pulse_search search) {
  enum { DEEPEST = 44, MOST_HALVINGS = 256, MOST_FORKS = 16 };
  if (PARTS_IN_TIME[search.part].state_count > 0 && !search.step->path)
    return STEP_TOO_LONG;
  time_piece pieces[DEEPEST + 2];
  pieces[0] = whole_step(search);
  const moment first = pieces[0].start;
  finding best = {NO_PULSE, 0};
  for (int count = 1, halvings = 0, forks = 0; count > 0;) {
    const time_piece here = pieces[--count];
    const int is_grazed = here.values.doubts == BROKEN && forks > MOST_FORKS;
    if (is_grazed || width_of(here.values) <= best.enough)
      continue;
    if (!here.values.doubts || here.end.s - here.start.s <= 1.0 / (1LL << DEEPEST)) {
      best = finding_in(search, &first, &here, best);
    } else if (++halvings <= MOST_HALVINGS) {
      halve_piece(search, here, pieces + count);
      forks += pieces[count].values.doubts == BROKEN && pieces[count + 1].values.doubts == BROKEN;
      count += 2;
    } else {
      return STEP_TOO_LONG;
    }
  }
  return best.witness;
}

/* The s at which N should be called for the sake of one part; or NO_PULSE, or STEP_TOO_LONG. Of a
 * field's places, the one in most doubt speaks for all, unless a plain one shows as much. */
static double find_pulse(const step_in_view *step, int part) {
  pulse_search search = {step, part, 0}, widest = search;
  double in_doubt = 0, plain = 0;
  for (; search.place < PARTS_IN_TIME[part].places; ++search.place) {
    const range values = whole_step(search).values;
    if (!values.doubts) {
      plain = larger(plain, width_of(values));
    } else if (width_of(values) > in_doubt) {
      in_doubt = width_of(values);
      widest = search;
    }
  }
  return in_doubt > plain ? narrow_pulse(widest) : NO_PULSE;
}

/* The first part that the step must search. Those without states come first, and are often known to
 * be plain: one range can vouch for many steps to come. */
static int first_unknown_part(outlook *ahead, const step_in_view *step) {
  enum { MOST_STEPS_AHEAD = 64 };
  if ((ahead->plain_until - (step->t + step->H)) * step->H >= 0 && ahead->steps > 0)
    return STATELESS_PARTS;
  step_in_view longer = *step;
  longer.H *= larger(ahead->steps, 1);
  longer.earliest = -HUGE_VAL, longer.latest = HUGE_VAL;
  int doubts = 0;
  for (pulse_search search = {&longer, 0, 0}; search.part < STATELESS_PARTS; ++search.part)
    for (search.place = 0; search.place < PARTS_IN_TIME[search.part].places; ++search.place)
      doubts |= whole_step(search).values.doubts;
  ahead->plain_until = doubts ? step->t : step->t + longer.H;
  ahead->steps = doubts ? larger(ahead->steps / 2, 1) : smaller(ahead->steps + 1, MOST_STEPS_AHEAD);
  return doubts ? 0 : STATELESS_PARTS;
}
