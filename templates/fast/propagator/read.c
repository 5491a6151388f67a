/* @needs fast/maps */
/* Reads L into solver->blocks. One product with L shows a column of every block. */
static void read_blocks(merk_solver *solver) {
  block_group *const groups = memset(solver->blocks, 0, GROUP_COUNT * sizeof(block_group));
  for (size_t column = 0; column < BLOCK_ROWS; ++column) {
#if WITH_LISTED_COLUMNS
    /* @column */
#else
    scalar *const ones = solver->probe[0], *const values = solver->probe[1];
    clear_state(solver, ones);
    for (size_t block = 0; block < BLOCK_COUNT; ++block)
      if (component_at(block, column) < MERK_DIMENSION)
        ones[component_at(block, column)] = 1;
    apply_linear(solver, ones, values);
#endif
    for (size_t block = 0; block < BLOCK_COUNT; ++block)
      for (size_t row = 0; row < BLOCK_ROWS; ++row)
        if (component_at(block, row) < MERK_DIMENSION)
          groups[block / MAP_LANES].entries[entry_place(row, column) + block % MAP_LANES] =
              (map_number)values[component_at(block, row)];
  }
#if !WITH_PHI
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    measure_group(&groups[group]);
#endif
}
