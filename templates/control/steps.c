/* @gives begin_control choose_step is_below_min_step is_exhausted time_after learn_from_step */
#include "control/length.c"

#include "control/watch.c"

#include "control/witness.c"

/* ---- Control: choosing a step, and learning what became of it ---- */

/* Steps are held against the run's own clock, so that it goes alike wherever t starts. They may be
 * far too short to move t. */
static inline figure shortest_step(const controller *control, const merk_options *options) {
  return larger(options->min_step, 100 * time_resolution(control->age, control->age));
}

/* Begins or resumes a run, `where` that is true, on a controller that began as zeros. A new
 * run takes the `guess` of first_length(), unless the options give a step. */
static inline void begin_control(controller *control, const merk_options *options, truth where,
                                 figure guess, truth is_at_stop) {
  const truth is_new = where & (control->step == 0);
  const figure first = options->first_step > 0 ? larger(options->first_step, 0) : guess;
  control->step = choose(is_new, larger(first, options->min_step), control->step);
  control->age = choose(where & is_at_stop, 0, control->age);
  control->is_first |= is_new | (where & (control->saw_nothing | is_at_stop));
  control->rejections = choose(where, 0, control->rejections);
}

/* The next step from t towards `end`, which is no longer than `longest`. */
static inline step_choice choose_step(const controller *control, const merk_options *options,
                                      figure t, figure end, figure longest) {
  const figure left = fabs(end - t - control->lag);
  const figure limit = smaller(options->max_step > 0 ? options->max_step : HUGE_VAL, longest);
  const figure length = smaller(control->step, limit);
  const truth lands = left <= smaller(STRETCH * length, limit) + time_resolution(t, end);
  const truth is_given = (length == options->max_step) | (length == options->first_step);
  return (step_choice){choose(lands, left, length), lands, lands | is_given};
}

static inline truth is_below_min_step(const merk_options *options, step_choice step) {
  return (step.lands == 0) & (step.length < options->min_step);
}

/* Whether the run's clock cannot resolve the step, or the steps have failed too often. */
static inline truth is_exhausted(const controller *control, step_choice step) {
  return (control->rejections >= MAX_REJECTIONS_IN_A_ROW) |
         ((step.length > time_resolution(control->age, control->age)) == 0);
}

/* The time at which a step of H from t towards `end` arrives. */
static inline figure time_after(const controller *control, figure t, figure H, figure end,
                                step_choice step) {
  return choose(step.lands, end, t + (H + control->lag));
}

/* Learns from a try of H from t, which was `taken` or not. One that was not, though its error is at
 * most 1, is tried again as it is. No mode of L turns faster than `frequency`. */
static inline void learn_from_step(controller *control, const merk_options *options,
                                   method_traits method, truth taken, figure t, figure H,
                                   step_choice step, step_error error, figure frequency) {
  const figure t_next = t + (H + control->lag), worst = largest_error(error);
  control->age += choose(taken, step.length, 0);
  const figure before = larger(control->step, shortest_step(control, options));
  const figure lag = choose(step.lands, 0, (H + control->lag) - (t_next - t));
  control->lag = choose(taken, lag, control->lag);

  /* A step cut short to land says little about the next. */
  const truth is_telling = (step.lands == 0) | (step.length > 0.5 * control->step);
  adapt_length(control, method, (taken & is_telling) | (worst > 1), step.length, worst);
  control->step =
      larger(control->step, choose(step.length > options->min_step, options->min_step, 0));

  control->saw_nothing = (taken & (error.mismatch == 0)) | ((taken == 0) & control->saw_nothing);
  figure allowed = watch_orbit(control, taken, step.length, frequency);
  if (method.may_lull)
    allowed = smaller(allowed, watch_lull(control, taken, step.length, worst));
  control->step = choose(taken, smaller(control->step, larger(allowed, before)), control->step);
  const figure blind_rate = error.blind / (step.length * (1 + control->blind_steps));
  const truth was_heard = (error.embedded <= 1) & (blind_rate <= DBL_MAX);
  control->blind_rate = choose(was_heard, blind_rate, control->blind_rate);
  control->blind_steps += choose(taken, error.blind, 0);
  control->rejections = choose(taken, 0, control->rejections + 1);
  control->is_first &= taken == 0;
}
