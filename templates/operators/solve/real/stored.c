static inline const scalar *gather_entries(const merk_solver *solver) {
  (void)solver;
  /* @entries */
}
