# Rules that keep a generated integrator current, for GNU make 4.3 or later:
#
#   include merkgen.mk
#   $(call merkgen_integrator,NAME,PROBLEM,DIRECTORY,OPTIONS)
#
# DIRECTORY/NAME.c and NAME.h are made from the file PROBLEM, and made again when it changes, or a
# method or matrix file that it names. DIRECTORY and OPTIONS, for `merkgen generate`, may be left out.
# $(NAME_LDLIBS) holds the flags to link with, such as -lfftw3 -lm.

ifeq ($(filter grouped-target,$(.FEATURES)),)
$(error merkgen.mk needs GNU make 4.3 or later)
endif

# The command that came with this file, installed or in a checkout; or else the one on the PATH.
merkgen_home := $(dir $(lastword $(MAKEFILE_LIST)))..
MERKGEN ?= $(firstword $(wildcard $(merkgen_home)/bin/merkgen $(merkgen_home)/generator/bin/merkgen) merkgen)

merkgen_suffixes = .c .h $(if $(filter --fortran,$1),.f90) $(if $(filter --python,$1),.py)
merkgen_outputs = $(addprefix $3/$1,$(call merkgen_suffixes,$4))

# Make sees no change in a command, so each is kept beside its output and compared.
merkgen_command = $(strip $(CURDIR) $2 $3 $4)
merkgen_differ = $(subst x$1,,x$2)$(subst x$2,,x$1)
merkgen_changed = $(call merkgen_differ,$(merkgen_command),$(strip $(file <$3/$1.merkgen.cmd)))
merkgen_quote = '$(subst ','\'',$1)'
.PHONY: merkgen-again

# merkgen leaves a file alone if its text is the same; the touch tells make that it is current.
define merkgen_rules
$(merkgen_outputs) &: $2 $(if $(merkgen_changed),merkgen-again)
	$$(MERKGEN) generate $2 --name $1 -o $3 --depfile $3/$1.merkgen.d $4
	@printf '%s\n' $$(call merkgen_quote,$$(merkgen_command_$3/$1)) >$3/$1.merkgen.cmd
	@touch $(merkgen_outputs)
merkgen_command_$3/$1 := $$(merkgen_command)
-include $3/$1.merkgen.d
$1_LDLIBS = $$(shell $$(MERKGEN) libs $2 $(filter-out --fortran --python,$4))
endef

# To make, build//x.c and build/x.c are two files. The rules are for the second.
merkgen_tidy = $(if $(findstring //,$1),$(call merkgen_tidy,$(subst //,/,$1)),$(1:%/=%))
define merkgen_alias
$(merkgen_outputs): $3/%: $(call merkgen_tidy,$3)/% ;
endef

define merkgen_define
$(eval merkgen_goal := $(.DEFAULT_GOAL))
$(call merkgen_evaluate,$1,$2,$(call merkgen_tidy,$3),$4)
$(if $(filter-out $(call merkgen_tidy,$3),$3),$(eval $(merkgen_alias)))
$(eval .DEFAULT_GOAL := $(merkgen_goal))
endef
merkgen_evaluate = $(eval $(merkgen_rules))

merkgen_integrator = $(strip $(call merkgen_define,$(strip $1),$(strip $2),$(or $(strip $3),.),$4))
