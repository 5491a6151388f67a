/* @gives is_at_jump next_jump */
/* No formula has a jump or a kink in t. */
static inline int is_at_jump(const formula_inputs *parameters, double t) {
  (void)parameters, (void)t;
  return 0;
}

static inline double next_jump(const formula_inputs *parameters, double t, double end) {
  (void)parameters, (void)t;
  return end;
}
