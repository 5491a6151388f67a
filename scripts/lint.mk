# Linting and formatting.
#
# The templates are not whole programs, so clang-tidy sees them through generated code. A part of
# the project whose C needs more adds to TIDY_FLAGS, and makes its generated headers prerequisites
# of `tidy-inputs`. `make tidy/FILE` checks one file.

SOURCE_DIRECTORIES := $(wildcard bench examples generator methods packaging paper templates tests)
find_sources = $(sort $(shell find $(SOURCE_DIRECTORIES) -name build -prune -o \( $(1) \) -print))

LUA_FILES := $(call find_sources,-name '*.lua') generator/bin/merkgen
C_FILES := $(call find_sources,-name '*.[ch]' -o -name '*.[ch]pp')
TIDY_FILES = $(filter-out templates/%,$(filter %.c,$(C_FILES))) $(wildcard generated/*.c) \
  $(VARIANTS:%=$(BUILD)/variants/%/variant.c) $(BUILD)/probes/pulses/p.c
TIDY_FLAGS += -Igenerated

.PHONY: deps-lint lint lint-lua lint-python lint-c-format lint-c format tidy tidy-inputs

deps-lint: ## install what lint and format need, if it is missing
	@scripts/deps base lint bench

lint: lint-lua lint-python lint-c-format lint-c ## run the linters of Lua, Python, shell and C
	shellcheck $(filter-out %.mk %.py,$(wildcard scripts/*)) .ci/run

lint-lua:
	luacheck --quiet .
	@scripts/stylua --check $(LUA_FILES)

lint-python:
	flake8 --max-line-length 100 scripts python bench examples/python
	mypy --strict --cache-dir $(BUILD)/mypy scripts python/merkgen

lint-c-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-c:
	@$(MAKE) $(PARALLEL) --keep-going tidy

.SECONDEXPANSION:
tidy: $$(addprefix tidy/,$$(TIDY_FILES))

tidy/%: tidy-inputs
	@echo clang-tidy $*
	@clang-tidy --quiet --config-file=.clang-tidy $* -- -std=c99 -fno-caret-diagnostics $(TIDY_FLAGS)

# Between them, these use the templates that the examples leave out: PROBLEM+INNER+KERNEL+UNROLL.
VARIANTS = gallery/sine_gordon+exact+polynomial+auto stiff/pollu+implicit+auto+auto \
  gallery/stirap+exact+auto+auto stiff/rober+exact+auto+auto stiff/porous+exact+rational+auto \
  brusselator+exact+auto+auto bidirectional+exact+auto+none bidirectional+rk4+fused+none \
  bidirectional+rk4+stages+auto gray_scott+rk4+stages+auto gray_scott+exact+polynomial+auto \
  reaction_diffusion+exact+propagator+auto bidirectional+rk4+propagator+none \
  reaction_diffusion+exact+rational+auto reaction_diffusion+exact+transform+auto \
  gallery/allen_cahn+exact+transform+auto gallery/sine_gordon+exact+transform+auto \
  gallery/burgers+exact+auto+auto gallery/ginzburg_landau+exact+auto+auto \
  float/rod+rk4+propagator+auto gallery/dosing+exact+auto+auto
variant = $(word $1,$(subst +, ,$*))
tidy-inputs: $(VARIANTS:%=$(BUILD)/variants/%/variant.c)

$(BUILD)/variants/%/variant.c: $(EXAMPLES) $(GENERATOR)
	@$(MERKGEN) generate examples/$(call variant,1).lua --name variant -o $(@D) \
	  --inner $(call variant,2) --kernel $(call variant,3) --unroll $(call variant,4)

# The specs' programs include the header of a problem named p. Each gets one of the right shape.
PROBES = pulses brusselator callback lettered family transforms solves
tidy-inputs: $(PROBES:%=$(BUILD)/probes/%/p.h)
tidy/tests/support/%: PROBE = brusselator
tidy/tests/slow/fixtures/%: PROBE = lettered
tidy/tests/slow/fixtures/misleading.c: PROBE = callback
tidy/tests/slow/families/%: PROBE = family
tidy/tests/slow/pulses/%: PROBE = pulses
tidy/tests/support/transform_probe.c: PROBE = transforms
tidy/tests/slow/fixtures/real_solves.c: PROBE = solves
TIDY_FLAGS += $(PROBE:%=-isystem $(BUILD)/probes/%)

$(BUILD)/probes/brusselator/p.h: examples/brusselator.lua
$(BUILD)/probes/callback/p.h: examples/mpi/front.lua
$(BUILD)/probes/lettered/p.h: tests/slow/fixtures/lettered.lua
$(BUILD)/probes/family/p.h: tests/slow/families/header.lua
$(BUILD)/probes/transforms/p.h: tests/slow/fixtures/transforms.lua
$(BUILD)/probes/solves/p.h: examples/stiff/rober.lua
$(BUILD)/probes/pulses/p.h: tests/slow/pulses/problem.lua
$(BUILD)/probes/%/p.h: $(GENERATOR)
	@$(MERKGEN) generate $(filter-out $(GENERATOR),$^) --name p -o $(@D) && touch $@

tidy-inputs: $(BUILD)/probes/events/drug.h
tidy/tests/integration/fixtures/events_test.c: PROBE = events
$(BUILD)/probes/events/drug.h: tests/integration/fixtures/events_test.lua $(GENERATOR)
	@$(MERKGEN) generate $< -o $(@D) && touch $@

format: ## format the Lua and the hand-written C
	@scripts/stylua $(LUA_FILES)
	@clang-format -i $(C_FILES)
