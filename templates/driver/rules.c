/* The size that rtol applies to. The start counts where a component passes through zero, but a deep
 * decay must not hide behind it. */
static inline double size_in_step(double start, double end) {
  return larger(smaller(start, 8 * end), end);
}

/* The part of a mismatch that the step is blind to: all of it, if N varies by no more. */
static inline double blind_part(double mismatch, double variation) {
  return mismatch * smaller(mismatch / variation, 1);
}

/* The length of the Euler step that probes N, where u changes at `rate`. */
static inline double probe_length(double rate) {
  return 0.01 * OFF_BEAT / rate;
}

/* If N changes by `change` tolerances along the probe, and each further derivative brings a factor
 * `rate`, a step errs by about (H rate)^order |N'| / (order! rate^2). */
static inline double first_length(double change, double rate, double span, int order) {
  double error = change / probe_length(rate) / rate / rate;
  for (int k = 2; k < order; ++k)
    error /= k;
  return OFF_BEAT * exp2(-log2(larger(error, 1)) / order) / larger(rate, 100 / span);
}

/* From one step's length to the next. `passed` is 1 if it passed at the first try, and else 0: a
 * step does not grow straight after a rejection. */
static inline double step_factor(double log_error, double last_log_error, double passed,
                                 int order) {
  const double change = passed * MEMORY_GAIN * (0.75 * log_error + last_log_error) - log_error;
  const double limited = larger(LOG_SAFETY + change * (1.0 / order), LOG_MOST_SHRINKING);
  return exp2(smaller(limited, passed * LOG_MOST_GROWTH));
}

/* The longest step for a lull in N, from the last such bound: a part of the longest lull so far, or
 * as long as any step in which N has acted. `acts` is 1 if it did in this step, and else 0. */
static inline double step_for_a_lull(double so_far, double lull, double length, double acts) {
  return larger(so_far, larger(lull * (1.0 / STEPS_IN_A_LULL), acts * length));
}

static inline double log_of_error(double error) {
  return log2(smaller(larger(error, 1e-30), 1e30));
}
