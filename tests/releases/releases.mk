# What each release's users wrote, run against today's code. It all comes from git's history.

RELEASES := 3ae8d3a 694ea2a
OLD := $(BUILD)/releases

.PHONY: test-releases run-releases release-programs release-files
.SECONDARY: $(foreach file,Makefile suites,$(RELEASES:%=$(OLD)/%/$(file)))

test-releases: deps-integration ## run the programs, problem files and C tests of each release
	@$(MAKE) $(PARALLEL) run-releases

run-releases: release-programs release-files $(RELEASES:%=release-c-tests/%)

$(OLD)/%/Makefile:
	@mkdir -p $(@D)
	@git archive --output $(@D).tar $* || { echo 'this needs the whole git history' >&2; exit 1; }
	@tar -xmf $(@D).tar -C $(@D)

release-files: $(RELEASES:%=$(OLD)/%/Makefile)
	@RELEASES='$(^D)' $(LUA) "$$(command -v busted)" tests/releases

# The first release's example programs and their specs, in a copy of today's tree that they install.
# The second release has the same programs.
release-programs: $(OLD)/3ae8d3a/Makefile
	@$(RM) -r $(OLD)/mixed && mkdir $(OLD)/mixed
	@cp -R .busted Makefile README.md docs generated generator methods packaging scripts templates \
	  $(<D)/examples $(<D)/tests $(OLD)/mixed
	@cd $(OLD)/mixed && $(LUA) "$$(command -v busted)" tests/integration --filter '^the example' \
	  --filter 'builds the example' --filter 'builds examples/cmake' --filter '^the MPI example'
	@$(MAKE) -s -C $(OLD)/mixed demo BUILD=build CFLAGS=-O0

# A release's suites load the integrators that today's use, whose problems have not changed.
$(OLD)/%/suites: $(OLD)/%/Makefile $(LINKED) $(SUITE_HEADERS)
	@$(MAKE) -s -C $(@D) -f tests/c/tests.mk BUILD=build build/tests/integrators.h
	@sed 's|"build/tests"|"$(abspath $(TESTS))"|' $(@D)/build/tests/integrators.h >$(@D)/integrators.h
	@$(CC) -std=c99 $(TEST_CFLAGS) -I$(@D) $(SUITE_FLAGS) $(@D)/tests/c/*.c \
	  $$(ls $(@D)/tests/c/support/*.c | grep -v adapter) $(LINKED) -lcriterion -ldl -lm -o $@

release-c-tests/%: $(OLD)/%/suites $(LIBRARIES)
	@sed -n 's/^$* /$*, left out: /p' tests/releases/outdated.txt
	@left_out=$$(awk '$$1 == "$*" { print $$2 }' tests/releases/outdated.txt | paste -sd '|'); \
	  cd $(<D) && ./suites $${left_out:+--filter "!($$left_out)"}
