/* A model of the motor, one step for each tick of a control loop: no heap, and a state in float. */
#include "motor.h"

#ifdef WITH_CONSOLE
#include <stdio.h>
#endif

enum { TICKS_PER_SECOND = 100 };

int main(void) {
  /* motor_memory_size() tells how much is needed, and motor_create_in() refuses less. */
  static char memory[2048];
  static float voltage = 10, u[MOTOR_DIMENSION];

  motor_options options = motor_default_options();
  options.step = 1.0 / TICKS_PER_SECOND;
  options.user = &voltage;

  motor_solver *solver = NULL;
  int status = motor_create_in(&solver, &options, memory, sizeof memory);
  for (int tick = 0; tick < 3 * TICKS_PER_SECOND && status == MOTOR_OK; ++tick)
    status = motor_step(solver, tick * options.step, options.step, u);

#ifdef WITH_CONSOLE
  printf("%s\nu = %.4f %.4f\n", motor_strerror(status), (double)u[0], (double)u[1]);
#endif
  return status != MOTOR_OK;
}
