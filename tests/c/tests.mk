# The Criterion suites, and the integrators that they run.
#
# An integrator is named PROBLEM.METHOD.INNER.KERNEL[.UNROLL], where INNER is a tableau,
# STAGES+FINAL, default or exact. Each becomes a shared library behind support/adapter.c, and a
# test picks those that it needs by a pattern. The problem `generic` is the generic integrator.

TESTS := $(BUILD)/tests
TEST_CFLAGS ?= -Og -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
STRICT_COMPILERS ?= gcc clang

REFERENCE_ROWS := $(wildcard tests/c/reference/*.csv)
reference_schemes = $(shell awk -F, 'FNR > 1 { \
  print $(1) "." $$2 "." ($$3 == $$4 ? $$3 : $$3 "+" $$4) ".auto" }' $(REFERENCE_ROWS))

METHODS := merk2.ralston2 merk3.erk33 merk3q.erk33 merk4.rk4 merk5.cash_karp5 merk6.default \
  mis_kw3.knoth_wolke3 exprk4s6.three_eighths mis_three_eighths.default mis_rk4.default \
  krogstad4.default merk5s.default merk6s.default

INTEGRATORS := $(sort \
  $(call reference_schemes,$$1) $(call reference_schemes,"generic") \
  $(METHODS:%=matrix.%.stages) $(METHODS:%=generic.%.auto) \
  $(foreach kernel,fused propagator, \
    $(foreach method,merk4.rk4 merk6.default mis_rk4.default,matrix.$(method).$(kernel))) \
  $(foreach method,merk4 merk6 mis_rk4,matrix.$(method).exact.auto) \
  generic.shared_nodes.default.auto chain.merk4.rk4.fused \
  matrix.merk4.rk4.stages.none callback.merk4.rk4.stages callback.merk4.rk4.fused \
  callback.merk4.exact.polynomial \
  diagonal.merk4.exact.auto diagonal.merk6.exact.auto.none \
  reaction_diffusion.merk4.rk4.stages straight_line.merk5.cash_karp5.stages)
SPECIALISED := $(filter-out generic.%,$(INTEGRATORS))
LIBRARIES := $(SPECIALISED:%=$(TESTS)/%/integrator.so)

SUITE_SOURCES := $(filter-out %/adapter.c,$(wildcard tests/c/*.c tests/c/support/*.c))
SUITE_HEADERS := $(wildcard tests/c/support/*.h tests/support/*.h) $(TESTS)/generic/merk_generic.h \
  $(TESTS)/brusselator/brusselator.h
SUITE_FLAGS = -I$(TESTS) -I$(TESTS)/generic -I$(TESTS)/brusselator -D_POSIX_C_SOURCE=200809L
LINKED := $(TESTS)/generic/merk_generic.o $(TESTS)/brusselator/brusselator.o
TEST_CC = $(CC) $(STRICT_FLAGS) -Werror $(TEST_CFLAGS)
TEST_GENERATOR := tests/c/generate.lua $(GENERATOR) $(EXAMPLES) \
  $(wildcard examples/methods/*.lua tests/c/methods/*.lua tests/c/problems/*.lua)

.PHONY: run-c-tests
.SECONDARY: $(foreach file,tested.c tested.o,$(SPECIALISED:%=$(TESTS)/%/$(file)))

# FILTER='events/*' runs some of the tests.
run-c-tests: $(TESTS)/suites $(LIBRARIES)
	$< $(if $(FILTER),--filter '$(FILTER)')

$(TESTS)/%/tested.c: $(TEST_GENERATOR)
	@$(LUA) $< $* $(@D) && touch $@

$(TESTS)/generic/%.h $(TESTS)/generic/%.c: $(TEST_GENERATOR)
	@$(LUA) $< generic $(@D) && touch $(@D)/$*.[hc]

$(TESTS)/brusselator/%.h $(TESTS)/brusselator/%.c: examples/%.lua $(GENERATOR)
	@$(MERKGEN) generate $< -o $(@D) && touch $(@D)/$*.[hc]

# The names of the integrators, as an initialiser.
$(TESTS)/integrators.h: tests/c/tests.mk $(REFERENCE_ROWS)
	@mkdir -p $(@D)
	@{ echo '#define LIBRARY_DIRECTORY "$(TESTS)"'; \
	  echo '#define INTEGRATOR_NAMES $(INTEGRATORS:%="%",)'; } > $@

# Generated code must pass each strict compiler as it is, with nothing defined.
define compile_generated
@echo compile $<
@for cc in $(filter-out $(CC),$(STRICT_COMPILERS)); do \
  $$cc $(STRICT_FLAGS) -Werror -fsyntax-only $< || exit 1; done
@$(TEST_CC) -fPIC -c $< -o $@
endef

# Most integrators run so briefly that compiling is most of their time, and -O0 halves it.
BUSY := matrix.merk4.% callback.% chain.% reaction_diffusion.%
$(patsubst %,$(TESTS)/%/tested.o,$(filter-out $(BUSY),$(SPECIALISED))): private TEST_CFLAGS += -O0
$(TESTS)/%/tested.o: $(TESTS)/%/tested.c
	$(compile_generated)

# The generic integrator does most of the tests' arithmetic.
$(LINKED): private TEST_CFLAGS += -O2
$(LINKED): %.o: %.c
	$(compile_generated)

$(TESTS)/%/integrator.so: tests/c/support/adapter.c $(TESTS)/%/tested.o tests/c/support/interface.h \
  $(TESTS)/generic/merk_generic.h
	@$(TEST_CC) -I$(@D) -I$(TESTS)/generic -fPIC -shared $(filter-out %.h,$^) -lm -o $@

$(TESTS)/suite/%.o: tests/c/%.c $(SUITE_HEADERS) $(TESTS)/integrators.h
	@mkdir -p $(@D)
	@echo compile $<
	@$(TEST_CC) $(SUITE_FLAGS) -c $< -o $@

$(TESTS)/suites: $(SUITE_SOURCES:tests/c/%.c=$(TESTS)/suite/%.o) $(LINKED)
	@$(TEST_CC) $^ -lcriterion -ldl -lm -o $@

tidy-inputs: $(SUITE_HEADERS) $(TESTS)/integrators.h $(TESTS)/matrix.merk4.rk4.stages/tested.c
tidy/tests/c/%: TIDY_FLAGS += $(SUITE_FLAGS) -I$(TESTS)/matrix.merk4.rk4.stages
