/* @needs generic */
/* @gives parameters_are_finite */
/* ---- Options ---- */

merk_options merk_default_options(void) {
  merk_options options = {0};
  options.rtol = DEFAULT_RTOL;
  options.atol = DEFAULT_ATOL;
  /* @defaults */
  return options;
}

static int is_length(double x) {
  return x >= 0 && x <= DBL_MAX;
}

#if WITH_PARAMETERS
static int parameters_are_finite(const merk_parameters *parameters) {
  /* @finite_parameters */
}

#endif
static const char *check_steps(const merk_options *options) {
  if (!is_length(options->step))
    return "step must be finite and not negative, also in a backward run";
  if (options->substeps < 0 || options->substeps > MAX_SUBSTEPS)
    return "substeps must be from 0 to 10^9";
#if WITH_FIXED_SUBSTEPS
  if (options->substeps != 0 && options->substeps != FIXED_SUBSTEPS)
    return "substeps is fixed in this integrator; leave it as it is, or generate it anew";
#endif
  if (!is_length(options->first_step) || !is_length(options->min_step) ||
      !is_length(options->max_step))
    return "first_step, min_step and max_step must be finite and not negative";
  if (options->max_step > 0 && options->min_step > options->max_step)
    return "min_step must not exceed max_step";
  return options->max_steps < 0 ? "max_steps must not be negative" : NULL;
}

static const char *check_stops(const merk_options *options) {
  if (options->stop_count > 0 && !options->stops)
    return "stops must be set if stop_count is";
  if (options->stop_count > 0 && method_for(options).overshoots)
    return "stops need a method with no node past 1";
  for (size_t i = 0; i < options->stop_count; ++i)
    if (!isfinite(options->stops[i]))
      return "every entry of stops must be finite";
  return NULL;
}

static const char *check_tolerances(const merk_options *options) {
  const double *const atol = options->atol_vector ? options->atol_vector : &options->atol;
  if (!is_length(options->rtol) || !is_length(options->atol))
    return "rtol and atol must be finite and not negative";
  if (!is_length(options->fast_tolerance))
    return "fast_tolerance must be finite and not negative";
  for (size_t i = 0; i < (options->atol_vector ? dimension_for(options) : 1); ++i) {
    if (!is_length(atol[i]))
      return "every entry of atol_vector must be finite and not negative";
    if (options->step == 0 && options->rtol == 0 && atol[i] == 0)
      return "rtol and atol must not both be 0";
  }
  return NULL;
}

static const char *check_events(const merk_options *options) {
  if ((options->event_count > 0) != (options->events != NULL))
    return "events and event_count must be set together";
  for (size_t i = 0; options->event_directions && i < options->event_count; ++i)
    if (options->event_directions[i] < -1 || options->event_directions[i] > 1)
      return "every entry of event_directions must be -1, 0 or 1";
  return options->max_event_checks < 0 ? "max_event_checks must not be negative" : NULL;
}

const char *merk_check_options(const merk_options *options) {
  if (!options)
    return "options is NULL";
#if WITH_GENERIC
  if (!find_method(options->method))
    return "method names no method in this file";
  if (!find_inner(options, FOR_STAGES) || !find_inner(options, FOR_FINAL))
    return "stage_inner or final_inner names no tableau in this file";
#endif
  if (dimension_for(options) == 0)
    return "dimension must be set";
#if WITH_SLOW_CALLBACK
  if (!options->slow)
    return "slow, the callback for N, must be set";
#endif
#if WITH_FAST_CALLBACK
  if (!options->fast)
    return "fast, the callback for L, must be set";
  if (!is_length(options->spectral_radius))
    return "spectral_radius must be finite and not negative";
#endif
#if WITH_PARAMETERS
  if (!parameters_are_finite(&options->parameters))
    return "every parameter must be finite";
#endif
#if WITH_TABLES
  if (!are_tables(options->tables))
    return "each of tables needs rows that are finite, and whose arguments rise";
#endif
  const char *fault = check_steps(options);
  if (!fault)
    fault = check_tolerances(options);
  if (!fault)
    fault = check_stops(options);
  return fault ? fault : check_events(options);
}
