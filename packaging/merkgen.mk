# Rules that keep a generated integrator current, for GNU make 4.3 or later:
#
#   include merkgen.mk
#   $(call merkgen_integrator,NAME,PROBLEM,DIRECTORY,OPTIONS)
#
# DIRECTORY/NAME.c and NAME.h are made from the file PROBLEM, and made again when it changes, or a
# method or matrix file that it names. DIRECTORY and OPTIONS, for `merkgen generate`, may be left out.

ifeq ($(filter grouped-target,$(.FEATURES)),)
$(error merkgen.mk needs GNU make 4.3 or later)
endif

# The command that came with this file, installed or in a checkout; or else the one on the PATH.
merkgen_home := $(dir $(lastword $(MAKEFILE_LIST)))..
MERKGEN ?= $(firstword $(wildcard $(merkgen_home)/bin/merkgen $(merkgen_home)/generator/bin/merkgen) merkgen)

merkgen_suffixes = .c .h $(if $(filter --fortran,$1),.f90) $(if $(filter --python,$1),.py)
merkgen_outputs = $(addprefix $3/$1,$(call merkgen_suffixes,$4))

# merkgen leaves a file alone if its text is the same; the touch tells make that it is current.
define merkgen_rules
merkgen_goal := $$(.DEFAULT_GOAL)
$(merkgen_outputs) &: $2
	$$(MERKGEN) generate $2 --name $1 -o $3 --depfile $3/$1.merkgen.d $4
	@touch $(merkgen_outputs)
-include $3/$1.merkgen.d
.DEFAULT_GOAL := $$(merkgen_goal)
endef

merkgen_integrator = $(eval $(call merkgen_rules,$(strip $1),$(strip $2),$(or $(strip $3),.),$4))
