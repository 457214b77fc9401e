#include "shell.h"

#include <stdatomic.h>
#include <string.h>

#include "board.h"
#include "constants.h"
#include "engine.h"

enum {
  LINE_BYTES = 256,
  OUTPUT_BYTES = 1024,
  HEARTBEAT_BYTES = 32,
  BOOT_ID_MASK = (1 << 30) - 1,
  RETRY_MS = 1000,
  NO_RESULT = 0,
};

// The state of one instance of the module. Each function that returns bool returns false with `fault` set.
static struct {
  uint32_t input_pointer, output_pointer, pins;
  uint64_t busy_nanoseconds;
  const char *fault;
} module;

static uint8_t heartbeat[HEARTBEAT_BYTES];
static uint32_t heartbeat_count;
// The shell writes only while this is false, so an interrupt's heartbeat cannot land inside a line.
static atomic_bool receiving;

static bool fail(const char *fault) {
  module.fault = fault;
  return false;
}

static bool call(module_export function, const uint32_t *arguments, uint32_t *result) {
  return engine_call(function, arguments, result) || fail(engine_fault());
}

static bool find_output(uint32_t count, uint32_t capacity, const uint8_t **bytes) {
  *bytes = count <= capacity ? engine_memory(module.output_pointer, count) : NULL;
  return *bytes || fail("output out of range");
}

static bool send_output(uint32_t count) {
  const uint8_t *bytes;
  if (!find_output(count, OUTPUT_BYTES, &bytes)) return false;
  if (count > 0) board_write(bytes, count);
  return true;
}

static bool update_pins(void) {
  uint32_t pins;
  if (!call(EXPORT_PINS, NULL, &pins)) return false;
  if (pins != module.pins) board_set_pins(pins);
  module.pins = pins;
  return true;
}

static bool keep_heartbeat(void) {
  const uint8_t *bytes;
  uint32_t count;
  if (!call(EXPORT_HEARTBEAT, NULL, &count) || !find_output(count, HEARTBEAT_BYTES, &bytes)) return false;
  memcpy(heartbeat, bytes, count);
  heartbeat_count = count;
  return true;
}

static bool start(uint32_t runtime, uint32_t boot_id, uint32_t cause) {
  memset(&module, 0, sizeof module);
  if (!engine_start()) return fail(engine_fault());
  const uint32_t pages = board_pages();
  const uint32_t arguments[] = {boot_id & BOOT_ID_MASK, runtime, cause, SHELL_WINDOW_BYTES, LINE_BYTES, pages, pages};
  uint32_t announcement_count, input_capacity;
  if (!call(EXPORT_BOOT, arguments, &announcement_count) || !call(EXPORT_INPUT_POINTER, NULL, &module.input_pointer) ||
      !call(EXPORT_INPUT_CAPACITY, NULL, &input_capacity) || !call(EXPORT_OUTPUT_POINTER, NULL, &module.output_pointer))
    return false;
  if (input_capacity < LINE_BYTES) return fail("input buffer too small");
  return send_output(announcement_count) && keep_heartbeat();
}

static bool timed_receive(uint32_t from, uint32_t to, uint32_t *next) {
  const uint32_t arguments[] = {from, to, (uint32_t)(module.busy_nanoseconds / 1000)};
  atomic_store(&receiving, true);
  const uint64_t began = board_work_nanoseconds();
  const bool returned = engine_call(EXPORT_RECEIVE, arguments, next);
  module.busy_nanoseconds += board_work_nanoseconds() - began;
  atomic_store(&receiving, false);
  return returned || fail(engine_fault());
}

static bool feed(const uint8_t *bytes, uint32_t count) {
  uint8_t *input = engine_memory(module.input_pointer, count);
  if (!input) return fail("input out of range");
  memcpy(input, bytes, count);
  for (uint32_t from = 0, next, reply_count; from < count; from = next) {
    if (!timed_receive(from, count, &next) || !call(EXPORT_TAKE_OUTPUT, NULL, &reply_count)) return false;
    if (next < from || next > count || (next == from && reply_count == 0)) return fail("input not consumed");
    // Pins first: a host that has read the verdict may rely on them.
    if (!update_pins() || !send_output(reply_count)) return false;
  }
  return true;
}

static bool abandon(void) {
  uint32_t unused;
  return call(EXPORT_ABANDON, NULL, &unused) && update_pins();
}

// Returns only on a fault. The module gets one whole line per call, however the bytes arrived: that is the fewest
// calls, and it makes a job's instruction count repeat exactly.
static void serve(void) {
  static uint8_t pending[LINE_BYTES];
  size_t count = 0;
  uint32_t quiet_since_ms = board_milliseconds();
  for (;;) {
    const size_t arrived = board_read(pending + count, LINE_BYTES - count);
    if (arrived == 0) {
      if ((module.pins & PIN_BUSY) && board_milliseconds() - quiet_since_ms >= ABANDON_MS && !abandon()) return;
      continue;
    }
    const uint8_t *line = pending, *end = pending + count + arrived;
    for (const uint8_t *at = pending + count; at < end;) {
      if (*at++ != '\n' && at - line < LINE_BYTES) continue;
      if (!feed(line, (uint32_t)(at - line))) return;
      line = at;
    }
    count = (size_t)(end - line);
    if (line != pending) memmove(pending, line, count);
    quiet_since_ms = board_milliseconds();
  }
}

static void report_fault(void) {
  char line[160] = "module stopped, restarting: ";
  strncat(line, module.fault, sizeof line - strlen(line) - sizeof "\n");
  strcat(line, "\n");
  board_write(line, strlen(line));
}

static void discard_input_for(uint32_t duration_ms) {
  uint8_t discarded[32];
  const uint32_t began_ms = board_milliseconds();
  while (board_milliseconds() - began_ms < duration_ms) board_read(discarded, sizeof discarded);
}

void shell_run(uint32_t runtime, uint32_t first_boot_id) {
  board_set_pins(NO_RESULT);
  uint32_t cause = START_CAUSE_POWER_ON;
  for (uint32_t boot_id = first_boot_id;; boot_id++) {
    const bool started = start(runtime, boot_id, cause);
    if (started) serve();
    board_set_pins(NO_RESULT);
    report_fault();
    // A module that cannot start will fail again: repeat the reason at a pace that a person can read.
    if (!started) discard_input_for(RETRY_MS);
    cause = START_CAUSE_TRAP;
  }
}

void shell_tick(void) {
  if (atomic_load(&receiving)) board_write(heartbeat, heartbeat_count);
}
