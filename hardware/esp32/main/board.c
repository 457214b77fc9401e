// An ESP32, S3, C3 or C6 under ESP-IDF. One pthread runs the shell; the main task, at a higher priority, sends the
// heartbeat and feeds the watchdog.
#include "board.h"

#include <pthread.h>
#include <stdlib.h>

#include "bootloader_random.h"
#include "esp_cpu.h"
#include "esp_heap_caps.h"
#include "esp_pthread.h"
#include "esp_random.h"
#include "esp_task_wdt.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "sdkconfig.h"

#include "constants.h"
#include "guard.h"
#include "link.h"
#include "pins.h"
#include "shell.h"

enum { SHELL_STACK_BYTES = 16 * 1024, SHELL_PRIORITY = 5, TICK_PRIORITY = 10 };

static volatile uint32_t last_read_ms;

size_t board_read(uint8_t *bytes, size_t capacity) {
  last_read_ms = board_milliseconds();
  return link_read(bytes, capacity);
}

void board_write(const void *bytes, size_t count) { link_write(bytes, count); }

uint32_t board_milliseconds(void) { return (uint32_t)(esp_timer_get_time() / 1000); }

uint64_t board_work_nanoseconds(void) { return (uint64_t)esp_timer_get_time() * 1000; }

#if CONFIG_FORMGAUGE_ENGINE_WASM2C

#define RUNTIME RUNTIME_WASM2C_ESP32

uint32_t board_pages(void) { return CONFIG_FORMGAUGE_PAGES; }

// A hit is a panic, and so a reset. The last watchpoint is FreeRTOS's, at the end of the stack.
void board_guard(const void *guard) {
  ESP_ERROR_CHECK(esp_cpu_set_watchpoint(0, guard, GUARD_BYTES, ESP_CPU_WATCHPOINT_ACCESS));
}

#else

#define RUNTIME (MODULE_AHEAD_OF_TIME ? RUNTIME_WAMR_AOT_ESP32 : RUNTIME_WAMR_ESP32)

// WAMR grows a memory by copying it into a new block, while the first page is still held.
uint32_t board_pages(void) {
  enum { SPARE_BYTES = 4096 };
  const size_t block_bytes = heap_caps_get_largest_free_block(MALLOC_CAP_8BIT);
  const uint32_t pages = block_bytes > PAGE_BYTES + SPARE_BYTES ? (block_bytes - SPARE_BYTES) / PAGE_BYTES : 1;
  return pages < CONFIG_FORMGAUGE_MOST_PAGES ? pages : CONFIG_FORMGAUGE_MOST_PAGES;
}

#endif

static void *run_shell(void *boot_id) { shell_run(RUNTIME, (uint32_t)(uintptr_t)boot_id); }

static void start_shell(uint32_t boot_id) {
  // WAMR must be called from a pthread. It stays on one core, since a watchpoint belongs to a core.
  esp_pthread_cfg_t options = esp_pthread_get_default_config();
  options.stack_size = SHELL_STACK_BYTES;
  options.prio = SHELL_PRIORITY;
  options.thread_name = "formgauge";
  options.pin_to_core = portNUM_PROCESSORS - 1;
  ESP_ERROR_CHECK(esp_pthread_set_cfg(&options));
  pthread_t thread;
  if (pthread_create(&thread, NULL, run_shell, (void *)(uintptr_t)boot_id) != 0) abort();
}

// With the radio off, the generator needs the bootloader's source of noise to differ from one reset to the next.
static uint32_t random_boot_id(void) {
  bootloader_random_enable();
  const uint32_t boot_id = esp_random();
  bootloader_random_disable();
  return boot_id;
}

void app_main(void) {
  pins_start();
  link_start(uart_port_start(), usb_port_start());
  vTaskPrioritySet(NULL, TICK_PRIORITY);
  ESP_ERROR_CHECK(esp_task_wdt_add(NULL));
  start_shell(random_boot_id());
  for (;;) {
    vTaskDelay(pdMS_TO_TICKS(HEARTBEAT_MS));
    // Read before the clock is, so that the other core cannot make it the later of the two.
    const uint32_t read_ms = last_read_ms;
    if (board_milliseconds() - read_ms >= CONFIG_FORMGAUGE_LONGEST_CALL_SECONDS * 1000u) continue;
    shell_tick();
    ESP_ERROR_CHECK(esp_task_wdt_reset());
  }
}
