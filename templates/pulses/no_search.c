/* @gives find_pulse first_unknown_part */
/* No formula has a part in t that could be a pulse. */
static inline double find_pulse(const step_in_view *step, int part) {
  (void)step, (void)part;
  return NO_PULSE;
}

static inline int first_unknown_part(outlook *ahead, const step_in_view *step) {
  (void)ahead, (void)step;
  return 0;
}
