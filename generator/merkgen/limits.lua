--- Every limit on what merkgen accepts, each well above real use. docs/limits.md explains them.
return {
  -- Reading files.
  lua_file_bytes = 64000000,
  matrix_file_bytes = 256000000,
  state_file_bytes = 1000000000,

  -- Running a problem, method or tableau file.
  run_seconds = 3.5,
  run_memory_bytes = 400000000,
  printed_bytes = 100000,

  -- Problems.
  dimension = 1000000000,
  initial_values = 200000000,
  substeps = 1000000000,
  matrix_rows = 4000000,
  matrix_entries = 4000000,
  stencil_weights = 65,
  blocks = 256,
  block_depth = 16,
  parameters = 1000,
  name_length = 63,
  expression_bytes = 10000,
  expression_depth = 60,
  formula_parts = 40000,
  equation_lines = 20000,
  function_calls = 100000, -- of the file's own functions, with those that they make
  events = 1000,
  tables = 100,
  table_rows = 200000, -- in all tables of the file; those set at run time have no limit
  table_file_bytes = 32000000,
  linear_parts = 4000000,
  derivative_order = 64,
  difference_order = 12,
  determined_entries = 200000000, -- of the factors for a determined field between walls
  difference_terms = 30000,

  -- Generated code.
  unrolled_terms = 30000,
  unrolled_dimension = 200,
  propagator_rows = 2048,
  propagator_entries = 16000000,
  doubling_equations = 128, -- a step costs their cube, and the levels take 3 kB times their square
  band_reach = 24, -- the factors of one length take 128 (2 reach - 1) bytes a row
  transform_fields = 12, -- that L couples; larger blocks are not worked on in lanes
  batch_dimension = 1000,
  lane_components = 24,
  lane_products = 1000,
  pulse_states = 16, -- in a part of a formula that is searched for pulses as a whole

  -- Built solvers that are kept.
  cache_bytes = 500000000,

  -- Methods and tableaux; docs/methods.md explains these.
  method_stages = 64,
  method_order = 10,
  method_node = 4,
  method_definitions = 500,
  method_coefficient = 1000000000000000,
  forcing_degree = 12,
  formula_bytes = 10000,
  formula_depth = 32,
  formula_exponent = 1000,
  exact_bits = 8192,
  proof_instructions = 250000000,
}
