# `make bench`: see docs/performance.md. Every pair of a problem and a solver is one program:
#   $(BENCH)/PROBLEM/SOLVER                              a peer, the generic integrator, the reference
#   $(BENCH)/PROBLEM/METHOD+INNER+KERNEL/serial|threaded a generated integrator
# PROBLEM is NAME, or NAME-SIZE for those in bench/problems. main.lua says which ones a run needs.

BENCH = $(BUILD)/bench
BENCH_FLAGS ?= -O3 -march=native
KLU_FLAGS ?= -isystem /usr/include/suitesparse
IMAGES ?= $(BENCH)/images

# The string that macro $2 of header $1 stands for, or nothing if the header is missing. $3 has flags.
bench_version = $(shell $(CC) $3 -dM -E -include '$1' -x c /dev/null 2>/dev/null | sed -n 's/.* $2 "\(.*\)"/\1/p')

sundials_include = $(if $(SUNDIALS_PREFIX),$(SUNDIALS_PREFIX)/include/)
sundials_version = $(call bench_version,$(sundials_include)sundials/sundials_config.h,SUNDIALS_VERSION,$(if $(SUNDIALS_PREFIX),-isystem '$(sundials_include)'))
sundials_search = -isystem '$(sundials_include)' $(foreach lib,lib lib64,-L'$(SUNDIALS_PREFIX)/$(lib)' -Wl,-rpath,'$(SUNDIALS_PREFIX)/$(lib)')
sundials_flags = $(if $(SUNDIALS_PREFIX),$(sundials_search)) -lsundials_$1 -lsundials_nvecserial \
  $(if $(filter 6.%,$(sundials_version)),,-lsundials_core)

bench_main = $(LUA) bench/main.lua --directory '$(BENCH)' --images '$(IMAGES)' \
  --compile '$(CC) $(BENCH_FLAGS)' \
  --merkgen '$(MERKGEN)' --sundials '$(sundials_version)' \
  --gsl '$(call bench_version,gsl/gsl_version.h,GSL_VERSION)' \
  --boost '$(if $(shell command -v $(firstword $(CXX))),$(subst _,.,$(call bench_version,boost/version.hpp,BOOST_LIB_VERSION)))' \
  $(ONLY:%=--only %) $(CASE:%=--case %) $(ROUNDS:%=--rounds %)

.PHONY: bench bench-build bench-always

bench: bench-build ## time merkgen and its rivals; takes ONLY, CASE, ROUNDS, IMAGES and SUNDIALS_PREFIX
	@$(bench_main)

bench-build: ## build the programs of bench, and time nothing
	@programs=$$($(bench_main) --programs) && $(MAKE) -s $(PARALLEL) $(BENCH)/compiler.stamp $$programs

# A stamp changes when its settings do.
$(BENCH)/compiler.stamp: settings = $(CC) $(CXX) $(BENCH_FLAGS)
$(BENCH)/sundials.stamp: settings = $(SUNDIALS_PREFIX) $(sundials_version)
$(BENCH)/compiler.stamp $(BENCH)/sundials.stamp: bench-always
	@mkdir -p $(@D)
	@echo '$(settings)' | cmp -s - $@ || echo '$(settings)' >$@

# The parts of a rule's stem.
bench_problem = $(subst -, ,$(firstword $(subst /, ,$*)))
bench_name = $(word 1,$(bench_problem))
bench_size = $(word 2,$(bench_problem))
bench_example = $(firstword $(wildcard examples/$(bench_name).lua examples/stiff/$(bench_name).lua))
bench_scheme = $(subst +, ,$(notdir $*))
bench_generated = $(@D)/problem.lua --method $(word 1,$(bench_scheme)) \
  $(addprefix --inner ,$(filter-out open,$(word 2,$(bench_scheme)))) --kernel $(word 3,$(bench_scheme))
bench_libraries = $$($(MERKGEN) libs $(bench_generated) 2>/dev/null)

bench_flags = $(BENCH_FLAGS) -Ibench -DPROBLEM='"problems/$(bench_name).h"' $(bench_size:%=-DSIZE=%)
bench_link = $(CC) $(bench_flags) $(filter %.c %.o,$^) -o $@
bench_with_kinetics = $(CC) $(bench_flags) -I$(@D)/merb6s+implicit+auto $< $(filter %.o,$^) -o $@
bench_shared := $(wildcard bench/*.h bench/*/*.h) templates/programs/timing.h bench/bench.mk \
  $(BENCH)/compiler.stamp

.PRECIOUS: $(BENCH)/%/ours.c $(BENCH)/%/harness.o

$(BENCH)/%/harness.o: bench/harness.c $(bench_shared)
	@mkdir -p $(@D)
	$(CC) $(bench_flags) -c $< -o $@

$(BENCH)/%/reference: bench/solvers/reference.c $(BENCH)/%/harness.o
	$(bench_link) -lm

$(BENCH)/%/mristep: bench/solvers/mristep.c $(BENCH)/%/harness.o $(BENCH)/sundials.stamp
	$(bench_link) $(call sundials_flags,arkode) -lm

$(BENCH)/%/cvode: bench/solvers/cvode.c $(BENCH)/%/harness.o $(BENCH)/sundials.stamp
	$(bench_link) $(call sundials_flags,cvode) -lfftw3 -lm

bench_kinetics = $(BENCH)/%/merb6s+implicit+auto/ours.c $(BENCH)/%/harness.o

$(BENCH)/%/rodas5p: bench/solvers/rodas5p.c $(bench_kinetics)
	$(bench_with_kinetics) -lm

$(BENCH)/%/cvode_klu: bench/solvers/cvode_klu.c $(bench_kinetics) $(BENCH)/sundials.stamp
	$(bench_with_kinetics) $(KLU_FLAGS) $(call sundials_flags,cvode) -lsundials_sunlinsolklu -lklu -lm

$(BENCH)/%/lsrk: bench/solvers/lsrk.c $(BENCH)/%/harness.o $(BENCH)/sundials.stamp
	$(bench_link) $(call sundials_flags,arkode) -lm

$(BENCH)/%/rk4: bench/solvers/rk4.c $(BENCH)/%/harness.o
	$(bench_link) -lm

$(BENCH)/%/etdrk4: bench/solvers/etdrk4.c $(BENCH)/%/harness.o
	$(bench_link) -lfftw3 -lm

$(BENCH)/%/gsl: bench/solvers/gsl.c $(BENCH)/%/harness.o
	$(bench_link) -lgsl -lgslcblas -lm

$(BENCH)/%/odeint: bench/solvers/odeint.cpp $(BENCH)/%/harness.o
	$(CXX) -std=gnu++17 -DNDEBUG $(bench_flags) $^ -o $@

$(BENCH)/merk_generic.o: $(GENERATOR) $(BENCH)/compiler.stamp
	$(MERKGEN) generic -o $(@D)
	$(CC) $(BENCH_FLAGS) -c $(@:.o=.c) -o $@

$(BENCH)/%/generic: bench/solvers/merkgen.c $(BENCH)/%/harness.o $(BENCH)/merk_generic.o
	$(bench_link) -DGENERIC -I$(BENCH) -lm

# The search tries tableaux that lower the order, so warnings are shown only with an error.
$(BENCH)/%/ours.c: $(GENERATOR) $(EXAMPLES) $(wildcard bench/problems/*.lua examples/stiff/*.lua)
	@mkdir -p $(@D)
	sed 's/^local size = .*/local size = $(bench_size)/' \
	  $(if $(bench_size),bench/problems/$(bench_name).lua,$(bench_example)) >$(@D)/problem.lua
	$(MERKGEN) generate $(bench_generated) -o $(@D) --name ours >$(@D)/log 2>&1 \
	  || { cat $(@D)/log >&2; exit 1; }

$(BENCH)/%/serial: bench/solvers/merkgen.c bench/harness.c $(BENCH)/%/ours.c $(bench_shared)
	$(bench_link) -I$(@D) $(bench_libraries)

$(BENCH)/%/threaded: bench/solvers/merkgen.c bench/harness.c $(BENCH)/%/ours.c $(bench_shared)
	$(bench_link) -I$(@D) -fopenmp $(bench_libraries)

$(BENCH)/peak: bench/peak.c $(bench_shared)
	$(CC) $(BENCH_FLAGS) $< -o $@

-include $(filter-out bench/bench.mk,$(wildcard bench/*.mk))

# clang-tidy sees each solver on one problem, and needs the peers' headers.
bench_tidy_problem = reaction_diffusion
tidy/bench/solvers/etdrk4.c: bench_tidy_problem = allen_cahn
tidy/bench/%: TIDY_FLAGS += -Ibench -DPROBLEM='"problems/$(bench_tidy_problem).h"' -DSIZE=16 -DGENERIC \
  -D_DEFAULT_SOURCE

bench_tidy_kinetics = tidy/bench/solvers/rodas5p.c tidy/bench/solvers/cvode_klu.c
$(bench_tidy_kinetics): bench_tidy_problem = rober
$(bench_tidy_kinetics): TIDY_FLAGS += $(KLU_FLAGS) -isystem $(BENCH)/rober/merb6s+implicit+auto
$(bench_tidy_kinetics): $(BENCH)/rober/merb6s+implicit+auto/ours.c
