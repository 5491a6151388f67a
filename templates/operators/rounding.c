/* @gives is_only_rounding */
/* Whether a sum of L's entries is only their rounding, and so was meant to be zero. `cancelling` is
 * the size of either side: of the diagonal entry, or of all the others. */
static inline int is_only_rounding(double modulus_of_sum, double cancelling) {
  return modulus_of_sum <= 2 * (double)REAL_EPSILON * smaller(cancelling, DBL_MAX);
}
