/* ---- Whole solutions: kept in files, and compared ---- */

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
