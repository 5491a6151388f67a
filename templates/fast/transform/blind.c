/* ---- Transform: the mismatch of the error estimate, mode by mode ---- */

/* `change` and `halfway` are how far N has moved by the witness's node, and by half of that. */
static inline real blind_mode(real mismatch, real change, real halfway) {
  const real size = mismatch < 0 ? -mismatch : mismatch;
  const real variation = (change < 0 ? -change : change) + (halfway < 0 ? -halfway : halfway);
  return size / (REAL_MIN + (size > variation ? size : variation)) * mismatch;
}
