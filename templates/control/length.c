/* @gives cautious_length first_length */
/* ---- Control: the length that the errors ask for ----
 *
 * This is Gustafsson's PI controller (ACM TOMS 17, 1991), with the mild gains that Hairer and
 * Wanner give it in DOPRI5. It works on log2 of the step and of the error. */

/* Where nothing is known, a first step is all but nothing. */
static inline figure cautious_length(figure span) {
  return 1e-6 * OFF_BEAT * span;
}

/* If N changes by `change` tolerances along the probe, and each further derivative brings a factor
 * `rate`, a step errs by about (H rate)^order |N'| / (order! rate^2). */
static inline figure first_length(method_traits method, figure change, figure rate, figure span) {
  const int order = method.embedded_order + 1;
  figure error = change / PROBE_CHANGE / rate;
  for (int k = 2; k < order; ++k)
    error /= k;
  const figure length = OFF_BEAT * exp2(-log2(larger(error, 1)) / order) / larger(rate, 100 / span);
  return choose(error <= DBL_MAX, length, cautious_length(span));
}

/* Before a sharp turn a linearised step must shrink steadily, and every other one would fail. So
 * the trend of the last two is carried on (Gustafsson, ACM TOMS 20, 1994). */
static inline figure follow_trend(controller *control, truth counts, figure log_ideal) {
  const figure trend = larger(log_ideal - control->log_ideal, -1);
  control->log_ideal = choose(counts, log_ideal, control->log_ideal);
  return choose(counts & (control->is_first == 0) & (trend < 0),
                exp2(LOG_SAFETY + log_ideal + trend), HUGE_VAL);
}

/* Sets the next step after one of `length`, where that `counts`. A step does not grow straight
 * after a rejection. */
static inline void adapt_length(controller *control, method_traits method, truth counts,
                                figure length, figure error) {
  const double gain = 1.0 / (method.embedded_order + 1);
  const figure log_error = log2(larger(smaller(error, 1e30), 1e-30));
  const truth fits = counts & (error <= 1), passed = fits & (control->rejections == 0);
  const figure memory = choose(passed, MEMORY_GAIN * (0.75 * log_error + control->log_error), 0);
  const figure change = larger(LOG_SAFETY + gain * (memory - log_error), LOG_MOST_SHRINKING);
  figure step = length * exp2(smaller(change, choose(passed, LOG_MOST_GROWTH, 0)));
  if (method.linearises) {
    const figure log_ideal = log2(length) - gain * larger(log_error, LOG_LEAST_ERROR / 2);
    step = smaller(step, follow_trend(control, fits, log_ideal));
  }
  control->step = choose(counts, step, control->step);
  control->log_error = choose(passed, larger(log_error, LOG_LEAST_ERROR), control->log_error);
}
