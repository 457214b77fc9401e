// The busy, pass and fail pins. They are active high, so that with pull-down resistors a chip that is in reset or has
// no power shows "no result".
#include "pins.h"

#include "driver/gpio.h"
#include "esp_attr.h"
#include "sdkconfig.h"
#include "soc/gpio_reg.h"
#include "soc/soc.h"

#include "board.h"
#include "constants.h"

#define BUSY (1u << CONFIG_FORMGAUGE_BUSY_GPIO)
#define PASS (1u << CONFIG_FORMGAUGE_PASS_GPIO)
#define FAIL (1u << CONFIG_FORMGAUGE_FAIL_GPIO)
#define ALL (BUSY | PASS | FAIL)
_Static_assert(BUSY != PASS && BUSY != FAIL && PASS != FAIL, "Each verdict needs a pin of its own");

void pins_start(void) {
  REG_WRITE(GPIO_OUT_W1TC_REG, ALL);
  const gpio_config_t outputs = {.pin_bit_mask = ALL, .mode = GPIO_MODE_OUTPUT, .pull_down_en = GPIO_PULLDOWN_ENABLE};
  ESP_ERROR_CHECK(gpio_config(&outputs));
}

// An old verdict is gone before busy rises, and a new one is there before busy falls.
void board_set_pins(uint32_t pins) {
  const uint32_t high = (pins & PIN_BUSY ? BUSY : 0) | (pins & PIN_PASS ? PASS : 0) | (pins & PIN_FAIL ? FAIL : 0);
  REG_WRITE(GPIO_OUT_W1TC_REG, (PASS | FAIL) & ~high);
  REG_WRITE(GPIO_OUT_W1TS_REG, high);
  REG_WRITE(GPIO_OUT_W1TC_REG, BUSY & ~high);
}

// Every panic, the watchdogs' included, passes through here. Outputs would otherwise keep their levels while the
// report is printed, and through the reset of the CPU alone that follows it.
void __real_esp_panic_handler(void *information);
void IRAM_ATTR __wrap_esp_panic_handler(void *information) {
  REG_WRITE(GPIO_OUT_W1TC_REG, ALL);
  __real_esp_panic_handler(information);
}
