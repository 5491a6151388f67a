# Installing, the source tarball, and the tests of every way into another project.

PREFIX ?= /usr/local
VERSION := $(shell sed 's/.*"\(.*\)"/\1/' generator/merkgen/version.lua)
TARBALL = $(BUILD)/merkgen-$(VERSION).tar.gz

.PHONY: install uninstall dist deps-integration test-integration

# Paths travel in the environment, where no character needs quoting.
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DESTDIR := $(DESTDIR)
install uninstall: export BINDIR := $(ROCK_BINDIR)
install uninstall: export LUADIR := $(ROCK_LUADIR)
install uninstall: export LUA := $(LUA)
install uninstall: export VERSION := $(VERSION)

install: ## install under PREFIX, which is /usr/local unless it is given
	@sh packaging/install install

uninstall: ## remove what install put under PREFIX
	@sh packaging/install uninstall

# The files that git tracks or, in an unpacked tarball, all but what was built.
LIST_SOURCES = $(if $(wildcard .git),git ls-files -z,find . -name build -prune -o -type f -printf '%P\0')

dist: ## pack the source as build/merkgen-VERSION.tar.gz
	@mkdir -p "$(BUILD)"
	@$(LIST_SOURCES) | LC_ALL=C sort -z | tar --create --gzip --file "$(TARBALL)" \
	  --owner=0 --group=0 --transform 's,^,merkgen-$(VERSION)/,S' --null --files-from -
	@echo "$(TARBALL)"

deps-integration: ## install what test-integration needs, if it is missing
	@scripts/deps base integration

test-integration: deps-integration ## install merkgen, then build and run each example against it
	@$(MAKE) $(PARALLEL) run-specs SPECS='$(or $(SPECS),$(call longest_first,tests/integration))'

# clang-tidy reads the examples' programs, which include generated headers.
EXAMPLE_PROBLEMS := $(filter-out examples/methods/% %_method.lua,$(wildcard examples/*/*.lua))
TIDY_FLAGS += -isystem $(BUILD)/example-headers $(addprefix -isystem ,$(shell mpicc --showme:incdirs))

tidy-inputs: $(EXAMPLE_PROBLEMS:examples/%.lua=$(BUILD)/example-headers/%.done)

$(BUILD)/example-headers/%.done: examples/%.lua $(GENERATOR)
	@$(MERKGEN) generate $< -o $(BUILD)/example-headers
	@mkdir -p $(@D) && touch $@
