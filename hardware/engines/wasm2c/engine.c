// Runs the module as C. translate.mjs writes module.h and module.inc; they are compiled as part of this file so that
// the compiler sees the memory's address and size, and what each arithmetic routine leaves untouched.
#include "engine.h"

#include <setjmp.h>

static jmp_buf caller;
static const char *fault;
static volatile bool inside;

static _Noreturn void trap(const char *reason) {
  fault = reason;
  inside = false;
  longjmp(caller, 1);
}

#include "module.h"

#include "float64.h"
#include "runtime.h"
#include "widen.h"

static Z_gauge_instance_t the_instance;

// Generated code has helpers, labels and variables that a given module does not use.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-value"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#include "module.inc"
#pragma GCC diagnostic pop

bool engine_start(void) {
  board_guard(linear_memory + MEMORY_BYTES);
  if (setjmp(caller)) return false;
  inside = true;
  Z_gauge_init_module();
  Z_gauge_instantiate(&the_instance);
  inside = false;
  return true;
}

// Kept apart from engine_call, because the compiler optimises little in a function that calls setjmp.
static __attribute__((noinline)) uint32_t dispatch(module_export function, const uint32_t *with) {
  Z_gauge_instance_t *const self = &the_instance;
  switch (function) {
  case EXPORT_BOOT:
    return Z_gaugeZ_boot(self, with[0], with[1], with[2], with[3], with[4], with[5], with[6]);
  case EXPORT_INPUT_POINTER:
    return Z_gaugeZ_inputPointer(self);
  case EXPORT_INPUT_CAPACITY:
    return Z_gaugeZ_inputCapacity(self);
  case EXPORT_OUTPUT_POINTER:
    return Z_gaugeZ_outputPointer(self);
  case EXPORT_RECEIVE:
    return Z_gaugeZ_receive(self, with[0], with[1], with[2]);
  case EXPORT_TAKE_OUTPUT:
    return Z_gaugeZ_takeOutput(self);
  case EXPORT_HEARTBEAT:
    return Z_gaugeZ_heartbeat(self);
  case EXPORT_PINS:
    return Z_gaugeZ_pins(self);
  case EXPORT_ABANDON:
    Z_gaugeZ_abandon(self);
    return 0;
  default:
    trap("no such export");
  }
}

bool engine_call(module_export function, const uint32_t *arguments, uint32_t *result) {
  if (setjmp(caller)) return false;
  inside = true;
  *result = dispatch(function, arguments);
  inside = false;
  return true;
}

void engine_abort_call(const char *reason) {
  if (inside) trap(reason);
}

uint8_t *engine_memory(uint32_t pointer, uint32_t count) {
  return (uint64_t)pointer + count <= Z_gaugeZ_memory(&the_instance)->size ? linear_memory + pointer : NULL;
}

const char *engine_fault(void) { return fault; }
