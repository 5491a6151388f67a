/* ---- Whole solutions: kept in files, and compared ---- */

static inline double modulus(scalar x) {
#if WITH_COMPLEX
  return cabs(x);
#else
  return fabs((double)x);
#endif
}

/* The largest |a - b|, or the largest |a| if b is NULL. It is infinite if any is NaN. */
static double distance(const scalar *a, const scalar *b, size_t count) {
  double largest = 0;
  for (size_t i = 0; i < count; ++i) {
    const double gap = modulus(b ? a[i] - b[i] : a[i]);
    if (!(gap <= largest))
      largest = isnan(gap) ? HUGE_VAL : gap;
  }
  return largest;
}

static scalar *allocate_rows(const task *work) {
  return allocate(work->count, work->dimension * sizeof(scalar));
}

/* Reports the size of a solution and its distance from the one in the file `other`, and then saves
 * it in the file `own`. Either name may be "-", for no file. */
static void compare_and_save(FILE *outcome, const task *work, const scalar *rows, const char *other,
                             const char *own) {
  size_t count = work->count * work->dimension;
  report(outcome, "size", distance(rows, NULL, count));
  if (strcmp(other, "-") != 0) {
    scalar *const others = read_array(other, sizeof(scalar), &count);
    report(outcome, "distance", distance(rows, others, count));
    free(others);
  }
  if (strcmp(own, "-") != 0) {
    FILE *const file = open_file(own, "wb");
    require(fwrite(rows, sizeof(scalar), count, file) == count && fclose(file) == 0, own);
  }
}
