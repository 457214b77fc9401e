#include "port.h"

#include "driver/uart.h"
#include "freertos/FreeRTOS.h"
#include "sdkconfig.h"

#define UART ((uart_port_t)CONFIG_FORMGAUGE_UART)
// Half of the FIFO: the driver's default leaves under 0.1 ms for the interrupt to be taken.
enum { RECEIVE_THRESHOLD_BYTES = 64 };

static size_t read_bytes(uint8_t *bytes, size_t capacity, uint32_t wait_ms) {
  // The driver waits until it has all that was asked for: so one byte first, then whatever else is there.
  if (uart_read_bytes(UART, bytes, 1, pdMS_TO_TICKS(wait_ms)) < 1) return 0;
  const int more = uart_read_bytes(UART, bytes + 1, capacity - 1, 0);
  return 1 + (more > 0 ? (size_t)more : 0);
}

// The driver holds a lock for the whole of a write, and a UART sends whether or not anyone listens.
static void write_bytes(const void *bytes, size_t count, uint32_t wait_ms) {
  (void)wait_ms;
  uart_write_bytes(UART, bytes, count);
}

const host_port *uart_port_start(void) {
  static const host_port port = {read_bytes, write_bytes};
  const uart_config_t format = {
      .baud_rate = CONFIG_FORMGAUGE_BAUD,
      .data_bits = UART_DATA_8_BITS,
      .parity = UART_PARITY_DISABLE,
      .stop_bits = UART_STOP_BITS_1,
      .flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
      .source_clk = UART_SCLK_DEFAULT,
  };
  ESP_ERROR_CHECK(uart_driver_install(UART, PORT_RECEIVE_BUFFER_BYTES, PORT_SEND_BUFFER_BYTES, 0, NULL, 0));
  ESP_ERROR_CHECK(uart_param_config(UART, &format));
  ESP_ERROR_CHECK(
      uart_set_pin(UART, CONFIG_FORMGAUGE_TX_GPIO, CONFIG_FORMGAUGE_RX_GPIO, UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE));
  ESP_ERROR_CHECK(uart_set_rx_full_threshold(UART, RECEIVE_THRESHOLD_BYTES));
  return &port;
}
