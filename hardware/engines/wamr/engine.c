// Runs the module in WAMR's interpreter, on Linux and on ESP-IDF. On ESP-IDF every call must come from a pthread.
#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wasm_export.h"

#include "constants.h"

// The interpreter's own stack of frames. The module does not recurse; running out is an ordinary trap.
enum { INTERPRETER_STACK_BYTES = 8192, INSTANCE_BYTES = 10240, MOST_ARGUMENTS = 7, ALIGNMENT = 8 };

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

// WAMR expects eight-byte alignment, and ESP-IDF's malloc gives four.
static void *allocate(unsigned int count) { return aligned_alloc(ALIGNMENT, (count + ALIGNMENT - 1) & -ALIGNMENT); }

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

static bool load(void) {
  // The loader writes to the bytes that it is given.
  const uint32_t count = (uint32_t)(module_bytes_end - module_bytes);
  uint8_t *copy = allocate(count);
  if (!copy) return fail("no RAM to load the module");
  memcpy(copy, module_bytes, count);
  const LoadArgs options = {.name = "formgauge", .wasm_binary_freeable = true};
  // The loader takes many small blocks, and must leave one piece large enough for the instance and its first page.
  void *volatile kept_whole = allocate(PAGE_BYTES + INSTANCE_BYTES);
  module = wasm_runtime_load_ex(copy, count, &options, fault, sizeof fault);
  free(kept_whole);
  if (!module || wasm_runtime_is_underlying_binary_freeable(module)) free(copy);
  return module != NULL;
}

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
