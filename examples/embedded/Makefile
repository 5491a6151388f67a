# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,motor,motor.lua,build)

CFLAGS ?= -O2
CORTEX_M4F = -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16
SMALL = -ffunction-sections -fdata-sections -Wl,--gc-sections --specs=nano.specs --specs=nosys.specs

all: build/firmware.elf build/main

# A real board brings its own start-up code and linker script.
build/firmware.elf: main.c build/motor.c
	arm-none-eabi-gcc $(CFLAGS) $(CORTEX_M4F) $(SMALL) -DMOTOR_NO_HEAP -Ibuild $^ -lm -o $@

# The same program on this machine.
build/main: main.c build/motor.c
	$(CC) $(CFLAGS) -DMOTOR_NO_HEAP -DWITH_CONSOLE -Ibuild $^ -lm -o $@
