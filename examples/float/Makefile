# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,rod,rod.lua,build)

CFLAGS ?= -O2

# The warning catches any double that slips into N.
build/main: main.c build/rod.c
	$(CC) $(CFLAGS) -Wdouble-promotion -Ibuild $^ -lm -o $@
