// Runs the module in WAMR, on Linux and on ESP-IDF: interpreted, or with MODULE_AHEAD_OF_TIME as wamrc compiled it.
// On ESP-IDF every call must come from a pthread.
#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wasm_export.h"

#include "constants.h"

#ifndef MODULE_AHEAD_OF_TIME
#define MODULE_AHEAD_OF_TIME 0
#endif

// The interpreter's own stack of frames. The module does not recurse; running out is an ordinary trap.
enum { INTERPRETER_STACK_BYTES = MODULE_AHEAD_OF_TIME ? 512 : 8192 };
enum { INSTANCE_BYTES = 10240, MOST_ARGUMENTS = 7, ALIGNMENT = 8 };

extern const uint8_t module_bytes[], module_bytes_end[];

static const struct {
  const char *name;
  uint32_t argument_count;
} signatures[EXPORT_COUNT] = {
    [EXPORT_BOOT] = {"boot", MOST_ARGUMENTS},
    [EXPORT_INPUT_POINTER] = {"inputPointer", 0},
    [EXPORT_INPUT_CAPACITY] = {"inputCapacity", 0},
    [EXPORT_OUTPUT_POINTER] = {"outputPointer", 0},
    [EXPORT_RECEIVE] = {"receive", 3},
    [EXPORT_TAKE_OUTPUT] = {"takeOutput", 0},
    [EXPORT_HEARTBEAT] = {"heartbeat", 0},
    [EXPORT_PINS] = {"pins", 0},
    [EXPORT_ABANDON] = {"abandon", 0},
};

static wasm_module_t module;
static wasm_module_inst_t instance;
static wasm_exec_env_t environment;
static wasm_function_inst_t functions[EXPORT_COUNT];
static char fault[128];

static bool fail(const char *reason) {
  snprintf(fault, sizeof fault, "%s", reason ? reason : "unknown fault");
  return false;
}

// WAMR expects eight-byte alignment, and ESP-IDF's malloc gives four. Its aligned_alloc corrupts the heap before 5.1.4
// and 5.2.2.
static void *allocate(unsigned int count) {
  void *block;
  return posix_memalign(&block, ALIGNMENT, count) == 0 ? block : NULL;
}

static bool initialise(void) {
  static bool done;
  // No realloc: that of WAMR's ESP-IDF port can shift a block's contents. Without one WAMR allocates and copies.
  RuntimeInitArgs options = {
      .mem_alloc_type = Alloc_With_Allocator,
      .mem_alloc_option.allocator = {.malloc_func = (void *)allocate, .free_func = (void *)free},
  };
  if (!done) done = wasm_runtime_full_init(&options);
  return done || fail("WAMR did not initialise");
}

#if MODULE_AHEAD_OF_TIME

// This loader leaves the bytes as they are, so they can stay in flash.
static bool load(void) {
  module = wasm_runtime_load((uint8_t *)module_bytes, (uint32_t)(module_bytes_end - module_bytes), fault, sizeof fault);
  return module != NULL;
}

#else

// This loader writes to the bytes that it is given. The fast interpreter then takes many small blocks and gives the
// copy up, so the copy's block is made large enough to serve next for the instance and its first page.
static bool load(void) {
  enum { INSTANCE_AND_PAGE_BYTES = INSTANCE_BYTES + PAGE_BYTES };
  const uint32_t count = (uint32_t)(module_bytes_end - module_bytes);
  uint8_t *copy = allocate(count > INSTANCE_AND_PAGE_BYTES ? count : INSTANCE_AND_PAGE_BYTES);
  if (!copy) return fail("no RAM to load the module");
  memcpy(copy, module_bytes, count);
  const LoadArgs options = {.name = "formgauge", .wasm_binary_freeable = true};
  module = wasm_runtime_load_ex(copy, count, &options, fault, sizeof fault);
  if (!module || wasm_runtime_is_underlying_binary_freeable(module)) free(copy);
  return module != NULL;
}

#endif

bool engine_start(void) {
  if (!initialise() || (!module && !load())) return false;
  // The old memory goes first: a small chip has no room for two.
  if (environment) wasm_runtime_destroy_exec_env(environment);
  if (instance) wasm_runtime_deinstantiate(instance);
  environment = NULL;
  const uint32_t app_heap_bytes = 0;
  instance = wasm_runtime_instantiate(module, INTERPRETER_STACK_BYTES, app_heap_bytes, fault, sizeof fault);
  if (!instance) return false;
  environment = wasm_runtime_create_exec_env(instance, INTERPRETER_STACK_BYTES);
  if (!environment) return fail("no RAM for the interpreter's stack");
  for (int index = 0; index < EXPORT_COUNT; index++) {
    functions[index] = wasm_runtime_lookup_function(instance, signatures[index].name);
    if (!functions[index]) return fail("the module lacks an export");
  }
  return true;
}

bool engine_call(module_export function, const uint32_t *arguments, uint32_t *result) {
  uint32_t cells[MOST_ARGUMENTS] = {0};
  const uint32_t count = signatures[function].argument_count;
  for (uint32_t index = 0; index < count; index++) cells[index] = arguments[index];
  if (!wasm_runtime_call_wasm(environment, functions[function], count, cells))
    return fail(wasm_runtime_get_exception(instance));
  *result = cells[0];
  return true;
}

uint8_t *engine_memory(uint32_t pointer, uint32_t count) {
  if (!wasm_runtime_validate_app_addr(instance, pointer, count)) return NULL;
  return wasm_runtime_addr_app_to_native(instance, pointer);
}

const char *engine_fault(void) { return fault; }
