# For clang-tidy: each of these programs has a problem of its own, whose C covers templates/batch/.
BATCH_PROGRAMS = members families
BATCH_SOURCES = $(BATCH_PROGRAMS:%=$(BUILD)/batch/%/p.c)

tidy-inputs: $(BATCH_SOURCES)
tidy: $(BATCH_SOURCES:%=tidy/%)
tidy/tests/slow/batch/%: TIDY_FLAGS += -isystem $(BUILD)/batch/$(basename $(@F)) -Itests/c/support
tidy/$(BUILD)/batch/%: TIDY_FLAGS += -Itests/c/support

$(BUILD)/batch/%/p.c: tests/slow/batch/%.lua $(GENERATOR)
	@$(MERKGEN) generate $< -o $(@D) && touch $@
