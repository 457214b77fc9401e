// The USB Serial/JTAG controller. It has no baud rate, and holds its output until a host opens the port.
#include "port.h"

#include "sdkconfig.h"

#if CONFIG_FORMGAUGE_USB

#include "driver/usb_serial_jtag.h"
#include "esp_idf_version.h"
#include "freertos/FreeRTOS.h"

#if ESP_IDF_VERSION < ESP_IDF_VERSION_VAL(5, 3, 2)

#include "hal/usb_serial_jtag_ll.h"

// These drivers clear the interrupt of a packet that came during the boot, and no other can arrive until it is read.
static void drop_early_packet(void) {
  uint8_t packet[64];
  usb_serial_jtag_ll_read_rxfifo(packet, sizeof packet);
}

#else

static void drop_early_packet(void) {}

#endif

static size_t read_bytes(uint8_t *bytes, size_t capacity, uint32_t wait_ms) {
  const int count = usb_serial_jtag_read_bytes(bytes, capacity, pdMS_TO_TICKS(wait_ms));
  return count > 0 ? (size_t)count : 0;
}

// The driver's ring buffer takes all of a write or none of it.
static void write_bytes(const void *bytes, size_t count, uint32_t wait_ms) {
  usb_serial_jtag_write_bytes(bytes, count, pdMS_TO_TICKS(wait_ms));
}

const host_port *usb_port_start(void) {
  static const host_port port = {read_bytes, write_bytes};
  usb_serial_jtag_driver_config_t buffers = {
      .tx_buffer_size = PORT_SEND_BUFFER_BYTES,
      .rx_buffer_size = PORT_RECEIVE_BUFFER_BYTES,
  };
  ESP_ERROR_CHECK(usb_serial_jtag_driver_install(&buffers));
  drop_early_packet();
  return &port;
}

#else

const host_port *usb_port_start(void) { return NULL; }

#endif
