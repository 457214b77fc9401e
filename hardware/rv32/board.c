// QEMU's RV32 `virt` machine, bare metal: a 16550 UART for the link, and the Goldfish clock for real time. That clock
// follows the host's, whereas the CPU's own timer counts instructions and may skip idle time.
#include "board.h"

#include <stdbool.h>

#include "constants.h"
#include "guard.h"
#include "plc.h"
#include "shell.h"

#define UART ((volatile uint8_t *)0x10000000)
enum { UART_DATA, UART_INTERRUPTS, UART_FIFO_CONTROL, UART_FORMAT, UART_MODEM, UART_STATUS, UART_SCRATCH = 7 };
enum { UART_DIVISOR_LOW, UART_DIVISOR_HIGH };
enum { UART_ON_RECEIVE = 1, UART_FIFO_AT_14_BYTES = 0xc1, UART_8N1 = 3, UART_SHOW_DIVISOR = 0x80 };
enum { UART_HAS_DATA = 1, UART_FIFO_EMPTY = 0x20, UART_FIFO_BYTES = 16, UART_OUTPUT_1 = 4 };

#define CLOCK ((volatile uint32_t *)0x101000)
enum { CLOCK_LOW, CLOCK_HIGH, CLOCK_ALARM_LOW, CLOCK_ALARM_HIGH, CLOCK_INTERRUPTS, CLOCK_ACKNOWLEDGE = 7 };

#define PLIC_PRIORITY ((volatile uint32_t *)0x0c000000)
#define PLIC_ENABLE (*(volatile uint32_t *)0x0c002000)
#define PLIC_CLAIM (*(volatile uint32_t *)0x0c200004)
enum { UART_SOURCE = 10, CLOCK_SOURCE = 11 };

#define POWER_CONTROL (*(volatile uint32_t *)0x100000)
enum { POWER_RESET = 0x7777 };

// Debian's libraries are filed under rv32imac, which by its newer definition lacks these instructions.
#define WITH_CSR(instruction) ".option push\n.option arch, +zicsr\n" instruction "\n.option pop"
#define CSR_CHANGE(operation, name, value) __asm__ volatile(WITH_CSR(operation " " name ", %0")::"rK"(value) : "memory")
#define CSR_READ(name, variable) __asm__ volatile(WITH_CSR("csrr %0, " name) : "=r"(variable))
enum { MSTATUS_INTERRUPTS = 8, MIE_EXTERNAL = 0x800 };
enum { PMP_LOCKED_BLOCK = 0x98, PMP_READ_EXECUTE = 5 };

extern const uint8_t flash_start[], flash_end[];
uint64_t interrupt_instructions; // Kept by start.S.

static struct {
  uint8_t bytes[SHELL_WINDOW_BYTES];
  volatile uint32_t written, taken;
} input;
static volatile uint32_t tick_count;

static void disable_interrupts(void) { CSR_CHANGE("csrc", "mstatus", MSTATUS_INTERRUPTS); }
static void enable_interrupts(void) { CSR_CHANGE("csrs", "mstatus", MSTATUS_INTERRUPTS); }

static uint64_t real_nanoseconds(void) {
  const uint32_t low = CLOCK[CLOCK_LOW]; // This latches the high word.
  return (uint64_t)CLOCK[CLOCK_HIGH] << 32 | low;
}

static void schedule_tick(void) {
  const uint64_t due = real_nanoseconds() + HEARTBEAT_MS * 1000000u;
  CLOCK[CLOCK_ALARM_HIGH] = (uint32_t)(due >> 32);
  CLOCK[CLOCK_ALARM_LOW] = (uint32_t)due;
}

static void drain_uart(void) {
  while (UART[UART_STATUS] & UART_HAS_DATA) {
    if (input.written - input.taken == SHELL_WINDOW_BYTES) {
      UART[UART_INTERRUPTS] = 0; // Until board_read has made room.
      return;
    }
    input.bytes[input.written++ % SHELL_WINDOW_BYTES] = UART[UART_DATA];
  }
}

void handle_interrupt(void) {
  const uint32_t source = PLIC_CLAIM;
  if (source == UART_SOURCE) drain_uart();
  if (source == CLOCK_SOURCE) {
    CLOCK[CLOCK_ACKNOWLEDGE] = 1;
    schedule_tick();
    tick_count++;
    shell_tick();
  }
  PLIC_CLAIM = source;
}

_Noreturn void handle_fault(const uint8_t *address) {
  const bool below_stack = address >= flash_start && address < flash_end;
  engine_abort_call(below_stack ? "stack overflow" : "out of bounds memory access");
  board_set_pins(0);
  static const char report[] = "\nprocessor fault, resetting\n";
  board_write(report, sizeof report - 1);
  for (;;) POWER_CONTROL = POWER_RESET;
}

size_t board_read(uint8_t *bytes, size_t capacity) {
  const uint32_t first_tick = tick_count;
  disable_interrupts();
  while (input.taken == input.written && tick_count == first_tick) {
    __asm__ volatile("wfi"); // A pending interrupt ends this even while they are disabled, so none is missed.
    enable_interrupts();
    disable_interrupts();
  }
  size_t count = 0;
  while (count < capacity && input.taken != input.written)
    bytes[count++] = input.bytes[input.taken++ % SHELL_WINDOW_BYTES];
  UART[UART_INTERRUPTS] = UART_ON_RECEIVE;
  enable_interrupts();
  return count;
}

void board_write(const void *bytes, size_t count) {
  for (size_t index = 0; index < count; index++) {
    if (index % UART_FIFO_BYTES == 0)
      while (!(UART[UART_STATUS] & UART_FIFO_EMPTY)) continue;
    UART[UART_DATA] = ((const uint8_t *)bytes)[index];
  }
}

uint32_t board_milliseconds(void) { return tick_count * HEARTBEAT_MS; }

// Instructions outside interrupts, at one nanosecond each. The same steps run whatever the counter holds.
uint64_t board_work_nanoseconds(void) {
  uint32_t high_before, low, high_after;
  disable_interrupts();
  CSR_READ("minstreth", high_before);
  CSR_READ("minstret", low);
  CSR_READ("minstreth", high_after);
  // If the two differ, the low word has wrapped in between: before it was read if it is small, after if it is large.
  const uint32_t high = high_after - ((high_after - high_before) & low >> 31);
  const uint64_t count = ((uint64_t)high << 32 | low) - interrupt_instructions;
  enable_interrupts();
  return count;
}

// The machine has no GPIO, and no PLC to hold the pins for. QEMU's monitor can read these registers.
void board_set_pins(uint32_t pins) {
  UART[UART_SCRATCH] = (uint8_t)pins;
  UART[UART_MODEM] = plc_change(pins) & PIN_TOGGLE ? UART_OUTPUT_1 : 0;
}

uint32_t board_pages(void) { return MEMORY_PAGES; }

static uint32_t pmp_block(const void *start, uint32_t size) { return ((uint32_t)start + size / 2 - 1) >> 2; }

void board_guard(const void *guard) {
  CSR_CHANGE("csrw", "pmpaddr1", pmp_block(guard, GUARD_BYTES));
  CSR_CHANGE("csrs", "pmpcfg0", PMP_LOCKED_BLOCK << 8);
}

int main(void) {
  CSR_CHANGE("csrw", "pmpaddr0", pmp_block(flash_start, (uint32_t)(flash_end - flash_start)));
  CSR_CHANGE("csrs", "pmpcfg0", PMP_LOCKED_BLOCK | PMP_READ_EXECUTE);

  // The fastest rate: the UART waits four characters' time before it reports a FIFO that is not full.
  UART[UART_FORMAT] = UART_SHOW_DIVISOR;
  UART[UART_DIVISOR_LOW] = 1;
  UART[UART_DIVISOR_HIGH] = 0;
  UART[UART_FORMAT] = UART_8N1;
  UART[UART_FIFO_CONTROL] = UART_FIFO_AT_14_BYTES;

  PLIC_PRIORITY[UART_SOURCE] = PLIC_PRIORITY[CLOCK_SOURCE] = 1;
  PLIC_ENABLE = 1 << UART_SOURCE | 1 << CLOCK_SOURCE;
  UART[UART_INTERRUPTS] = UART_ON_RECEIVE;
  CLOCK[CLOCK_INTERRUPTS] = 1;
  schedule_tick();
  const uint32_t boot_id = (uint32_t)(real_nanoseconds() / 1000);
  CSR_CHANGE("csrs", "mie", MIE_EXTERNAL);
  enable_interrupts();
  shell_run(RUNTIME_WASM2C_RV32, boot_id);
}
