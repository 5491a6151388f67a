--- The numbers that are chosen for speed. Another value may change a run's time and its round-off,
--- but not its accuracy. Each note ends with the section of `make bench ONLY=...` that times the
--- code in question, or with "estimate" where none does. No section searches for the best value.
--- The times of each kernel's own steps are in its `cost` function, which `auto` checks.
return {
  -- What `auto` picks.
  auto_regret = 1.4, -- a further kernel is written only if a run would else be this slow; auto
  auto_negligible = 10000, -- nanoseconds that count on top of each run in that; estimate
  auto_members = 3, -- the most kernels in one file; auto
  auto_free_memory = 32e6, -- bytes that any kernel may reserve; estimate
  auto_memory_for_product = 20000, -- or so many for each nanosecond of a product with L; estimate
  auto_most_memory = 1.5e9, -- but no more, unless no other kernel serves; estimate

  -- What the cost model assumes where only a run can know. All are estimates.
  typical_steps = 60, -- of a run with all defaults
  typical_substeps = 20,
  typical_dimension = 10000,
  typical_degree = 40, -- products in a series as long as the step
  typical_levels = 10, -- in a chain of doublings
  typical_taylor_degree = 15,
  typical_joins = 60, -- of maps, to build one set
  embedding_stages = 8, -- that the embedded solution adds to the micro steps
  callback_row_work = 5, -- multiply-adds in a row of the caller's L
  gather_work = 4, -- and as many as take the time of an indexed one, in a sparse row
  band_solve_work = 60, -- the same for a row of a banded solve, for each row of reach
  band_factor_work = 100, -- and for one of a factorisation

  -- Threads.
  components_for_a_thread = 8192, -- in a loop over a state; large
  threaded_clearing = 65536, -- components from which threads share the clearing of N; estimate

  -- Batches.
  steps_unseen = 32, -- fixed ones between two looks at the lanes; batch
  few_matrix_entries = 4, -- with which four groups' maps fit the fastest cache, and not two; batch

  -- Maps.
  unrolled_map_terms = 1500, -- multiply-adds up to which `unroll = "auto"` writes them out; kernels
  unrolled_diagonal = 8, -- a longer one vectorises better as a loop; estimate
  block_lanes = 8, -- blocks in a group: a cache line of doubles; estimate
  diagonal_lanes = 16, -- or two, for a diagonal; estimate
  pool_chain = 16, -- maps in a pool, on the way up to one for each length of leg; single_rate
  large_pool_chain = 12, -- the same ...
  large_map = 250000, -- ... above so many entries in one part; estimate
  threaded_map_entries = 32768, -- from which threads share the groups; estimate
  threaded_map_rows = 192, -- from which they share a product; estimate

  -- Modes.
  table_slots = 12, -- sets of tables that an adaptive run keeps; spectral
  large_table_slots = 3, -- the same ...
  large_transform = 20000, -- ... above this dimension; spectral
  table_rungs = 4, -- in an octave of its ladder of steps; spectral
  largest_radix = 31, -- the largest prime with a butterfly, and not a convolution; estimate
  phi_work = 100, -- multiply-adds that take as long as the phi functions of one mode; estimate

  -- Operators.
  separate_matrices = 4, -- with more in L, neighbours merge into a sparse one; estimate
  band_fields = 4, -- that a stored matrix is searched for, to narrow its band; estimate
  line_slab = 256, -- points in a slab of a 1-D domain; large
  threaded_points = 16384, -- of a field, from which threads repay their start; estimate

  -- Micro steps.
  unrolled_dimension = 12, -- up to which `unroll = "auto"` makes local variables; kernels
  unrolled_entries = 80, -- of L, likewise; estimate
  widest_stencil = 24, -- past this reach, its ends cost more than it saves; estimate
  sweep_unroll = 4, -- vectors that one pass of a wide stencil's loop writes; peak
  window_points = 4096, -- of a 1-D grid that stay in the cache; peak
  ring_bytes = 512 * 1024, -- of a wavefront that do; peak
  steps_in_a_pass = 8, -- the most micro steps in a wavefront; peak

  -- Series.
  levels_in_a_pass = 16, -- over memory; large
  rows_in_a_stride = 2048, -- that one level takes before the next has its turn; large
  rows_for_a_thread = 8192, -- the fewest; estimate
  worth_a_survey = 16, -- H times L's radius, from which its spectrum is surveyed; estimate
  oldest_survey = 32, -- in changes of L; estimate

  -- Formulas, counted in operations and symbols.
  nodes_in_a_function = 4000, -- the most that are written as one; estimate
  nodes_in_a_stretch = 300, -- and about those in each function of a longer list; estimate

  -- Implicit solves.
  written_factor_entries = 2500, -- of a sparse LU, up to which its solve is written out; stiff
  written_factor_work = 3000, -- multiply-adds, up to which its elimination is too; stiff
  smallest_real_band = 100, -- rows; up to here the sparse LU is quicker, written out; estimate
  smallest_dense_lu = 24, -- rows of a full matrix, likewise; estimate
  pivoted_rows = 4000, -- the most of a dense LU; estimate
  ordered_rows = 300000, -- the most of a sparse LU that is ordered at generation; estimate
  ordered_work = 60000000, -- and its multiply-adds, each of which the ordering visits; estimate
  inverted_rows = 4, -- up to which a solve is a product with the inverse; stiff
  rescued_rows = 500, -- up to which a dense LU stands ready for a small pivot; estimate
  implicit_rungs = 2, -- in an octave of the ladder of steps, for a constant L; estimate
  steps_between_looks = 24, -- at whether exact or implicit solves would be quicker; estimate

  -- Poles.
  factor_bytes = 256000000, -- for the factors of further lengths of time; estimate
}
