static int factor_in_order(merk_solver *solver, real tau) {
  const scalar *restrict const L = solver->entries;
  scalar *restrict const f = solver->factors;
  int are_sound = 1;
  (void)L, (void)tau;
  /* @elimination */
  return are_sound;
}
