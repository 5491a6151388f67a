# The programs of the section on batches, for the problems many_NAME:
#   $(BENCH)/many_NAME-MEMBERS/odeint
#   $(BENCH)/many_NAME-MEMBERS/METHOD+INNER+FORM+serial|threaded/members
# All counts of members share one compiled integrator, in $(BENCH)/batch/many_NAME/.

batch_openmp = $(if $(filter threaded,$(bench_scheme)),-fopenmp)
batch_integrator = $(BENCH)/batch/$(bench_name)/$(notdir $*)

.PRECIOUS: $(BENCH)/batch/%/many.o

$(BENCH)/batch/%/many.o: $(GENERATOR) $(wildcard bench/problems/many_*.lua) $(BENCH)/compiler.stamp
	@mkdir -p $(@D)
	sed -e 's/^local form = .*/local form = "$(word 3,$(bench_scheme))"/' \
	  $(if $(batch_openmp),,-e 's/, threads = true//') bench/problems/$(bench_name).lua >$(@D)/problem.lua
	$(MERKGEN) generate $(@D)/problem.lua -o $(@D) \
	  --method $(word 1,$(bench_scheme)) --inner $(word 2,$(bench_scheme)) >/dev/null
	$(CC) $(BENCH_FLAGS) $(batch_openmp) -c $(@:.o=.c) -o $@

.SECONDEXPANSION:
$(BENCH)/%/members: bench/solvers/many.c bench/harness.c $$(batch_integrator)/many.o $(bench_shared)
	@mkdir -p $(@D)
	$(bench_link) -I$(batch_integrator) $(batch_openmp) -lm

tidy/bench/solvers/many.c: bench_tidy_problem = many_brusselator
tidy/bench/solvers/many.c: TIDY_FLAGS += -isystem $(BUILD)/many
tidy-inputs: $(BUILD)/many/many.h

$(BUILD)/many/many.h: bench/problems/many_brusselator.lua $(GENERATOR)
	@$(MERKGEN) generate $< -o $(@D) && touch $@
