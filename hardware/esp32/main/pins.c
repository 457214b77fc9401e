// The busy, pass, fail and toggle pins. They are active high, so that with pull-down resistors a chip that is in reset
// or has no power shows "no result".
#include "pins.h"

#include "driver/gpio.h"
#include "esp_attr.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "sdkconfig.h"
#include "soc/gpio_reg.h"
#include "soc/soc.h"

#include "board.h"
#include "constants.h"
#include "plc.h"

#define BUSY (1u << CONFIG_FORMGAUGE_BUSY_GPIO)
#define PASS (1u << CONFIG_FORMGAUGE_PASS_GPIO)
#define FAIL (1u << CONFIG_FORMGAUGE_FAIL_GPIO)
#if CONFIG_FORMGAUGE_TOGGLE_GPIO >= 0
#define TOGGLE (1u << CONFIG_FORMGAUGE_TOGGLE_GPIO)
#else
#define TOGGLE 0u
#endif
#define ALL (BUSY | PASS | FAIL | TOGGLE)
_Static_assert(ALL == (uint64_t)BUSY + PASS + FAIL + TOGGLE, "Each signal needs a pin of its own");

void pins_start(void) {
  REG_WRITE(GPIO_OUT_W1TC_REG, ALL);
  const gpio_config_t outputs = {.pin_bit_mask = ALL, .mode = GPIO_MODE_OUTPUT, .pull_down_en = GPIO_PULLDOWN_ENABLE};
  ESP_ERROR_CHECK(gpio_config(&outputs));
}

// An old verdict is gone before busy rises, and a new one is there before busy falls and the toggle flips.
void board_set_pins(uint32_t pins) {
  for (uint32_t wait_ms; (wait_ms = plc_wait_ms(CONFIG_FORMGAUGE_HOLD_MS)) > 0;) vTaskDelay(pdMS_TO_TICKS(wait_ms));
  const uint32_t toggle = plc_change(pins) & PIN_TOGGLE;
  const uint32_t high = (pins & PIN_BUSY ? BUSY : 0) | (pins & PIN_PASS ? PASS : 0) | (pins & PIN_FAIL ? FAIL : 0);
  REG_WRITE(GPIO_OUT_W1TC_REG, (PASS | FAIL) & ~high);
  REG_WRITE(GPIO_OUT_W1TS_REG, high);
  REG_WRITE(GPIO_OUT_W1TC_REG, BUSY & ~high);
  REG_WRITE(toggle ? GPIO_OUT_W1TS_REG : GPIO_OUT_W1TC_REG, TOGGLE);
}

// Every panic, the watchdogs' included, passes through here. Outputs would otherwise keep their levels while the
// report is printed, and through the reset of the CPU alone that follows it.
void __real_esp_panic_handler(void *information);
void IRAM_ATTR __wrap_esp_panic_handler(void *information) {
  REG_WRITE(GPIO_OUT_W1TC_REG, ALL);
  __real_esp_panic_handler(information);
}
