/* ---- The solver's options come from the command line, and its statistics go to the outcome ----
 */

/* The words are H, m, rtol, atol and the most steps. A "-" keeps the default. */
static merk_options options_from(const task *work, char **words) {
  merk_options options = default_options(work);
  if (strcmp(words[0], "-") != 0)
    options.step = strtod(words[0], NULL);
  if (strcmp(words[1], "-") != 0)
    options.substeps = (int)strtod(words[1], NULL);
  if (strcmp(words[2], "-") != 0)
    options.rtol = strtod(words[2], NULL);
  if (strcmp(words[3], "-") != 0) {
    options.atol = strtod(words[3], NULL);
    options.atol_vector = NULL;
  }
  if (strcmp(words[4], "-") != 0)
    options.max_steps = (long long)strtod(words[4], NULL);
  return options;
}

enum { OPTION_WORDS = 5 };

static const char *cause_of(int status, const merk_options *options) {
  const char *const bad_option = merk_check_options(options);
  if (bad_option)
    return bad_option;
  if (status == MERK_ERROR_OPTION)
#if WITH_EVENTS
    return "with these parameters L is not finite, or an event's at, every or count is not valid";
#else
    return "L is not finite with these parameters";
#endif
  if (status == MERK_ERROR_CALLBACK)
    return "N returned a negative status";
  return status == MERK_OK ? NULL : merk_strerror(status);
}

static void report_counts(FILE *outcome, int status, merk_stats stats) {
  report(outcome, "status", status);
  report(outcome, "steps", (double)stats.steps);
  report(outcome, "rejected_steps", (double)stats.rejected_steps);
  report(outcome, "slow_evals", (double)stats.slow_evals);
  report(outcome, "fast_evals", (double)stats.fast_evals);
}
