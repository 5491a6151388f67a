/* ---- Transform: the mismatch of the error estimate, mode by mode ---- */

static inline real mode_size(mode z) {
#if WITH_COMPLEX_MODES
  return (real)(fabs(creal(z)) + fabs(cimag(z)));
#else
  return magnitude(z);
#endif
}

/* `change` and `halfway` are how far N has moved by the witness's node, and by half of that. */
static inline mode blind_mode(mode mismatch, mode change, mode halfway) {
  const real size = mode_size(mismatch), variation = mode_size(change) + mode_size(halfway);
  return size / (REAL_MIN + (size > variation ? size : variation)) * mismatch;
}
