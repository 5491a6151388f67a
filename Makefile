# The generator is Lua and needs no building. `make help` lists what there is to do.

LUA ?= lua5.4
CFLAGS ?= -O2
BUILD ?= build
MERKGEN = $(LUA) generator/bin/merkgen
STRICT_FLAGS = -std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic

# What the tests build stays out of the user's own cache.
export XDG_CACHE_HOME := $(abspath $(BUILD))/cache

# All that the generator's output depends on, besides the problem.
GENERATOR := $(shell find generator methods templates -type f)
EXAMPLES := $(sort $(wildcard examples/*.lua))

# A nested make uses every core, unless the caller has chosen with -j.
CORES = $(shell getconf _NPROCESSORS_ONLN)
PARALLEL = --no-print-directory --output-sync $(if $(filter -j%,$(MAKEFLAGS)),,-j$(CORES))

# The specs of a folder, so that a long one does not start last. Size stands for time.
longest_first = $(shell ls -S $1/*_spec.lua)

# These goals must end before the next begins, also with -j. Nested makes stay parallel.
ifneq ($(filter deps% clean generate format,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
.DELETE_ON_ERROR:
.SUFFIXES:

.PHONY: help deps demo test test-lua test-c test-slow run-specs generate check-generated clean

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1:/p' $(MAKEFILE_LIST) | awk -F: '{ printf "  %-18s%s\n", $$1, $$2 }'

deps: ## install what demo and test need, if it is missing
	@scripts/deps base

demo: $(BUILD)/demo/demo ## generate, compile and run an example
	$<

$(BUILD)/demo/brusselator.c: examples/brusselator.lua $(GENERATOR)
	$(MERKGEN) generate $< -o $(@D)
	@touch $@

$(BUILD)/demo/demo: examples/demo.c $(BUILD)/demo/brusselator.c
	$(CC) $(CFLAGS) -I$(@D) $^ -lm -o $@

test: ## run both of the next two
	@$(MAKE) $(PARALLEL) run-c-tests run-specs

test-lua: ## run the specs of the generator, or those in SPECS
	@$(MAKE) $(PARALLEL) run-specs

test-c: ## run the tests of the generated C, or those that match FILTER
	@$(MAKE) $(PARALLEL) run-c-tests

test-slow: ## run the specs that compile many integrators
	@$(MAKE) $(PARALLEL) run-specs SPECS='$(call longest_first,tests/slow)'

run-specs: $(addprefix busted/,$(or $(SPECS),$(wildcard tests/spec/*)))

busted/%:
	@echo busted $* && $(LUA) "$$(command -v busted)" $*

generate: ## refresh generated/
	@scripts/generate generated "$(LUA)"

check-generated: ## fail if generated/ is stale
	@$(RM) -r $(BUILD)/fresh
	@scripts/generate $(BUILD)/fresh "$(LUA)"
	@diff -rq -x '*.md' generated $(BUILD)/fresh || { echo 'generated/ is stale: run "make generate"' >&2; exit 1; }

clean: ## remove all that was built
	$(RM) -r $(BUILD)

include scripts/lint.mk
-include tests/c/tests.mk tests/releases/releases.mk tests/slow/batch/lint.mk
-include examples/gallery.mk bench/bench.mk paper/paper.mk packaging/packaging.mk
