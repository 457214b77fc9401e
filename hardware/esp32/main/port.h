// The ways to a host: a UART, and on the S3, C3 and C6 the chip's own USB port.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "shell.h"

enum { PORT_RECEIVE_BUFFER_BYTES = SHELL_WINDOW_BYTES + 512, PORT_SEND_BUFFER_BYTES = 1536 };

typedef struct {
  // Returns what has arrived, or 0 after `wait_ms` without a byte.
  size_t (*read)(uint8_t *bytes, size_t capacity, uint32_t wait_ms);
  // Sends the bytes with no other call's in between. If nobody takes them, it may drop them all after `wait_ms`.
  void (*write)(const void *bytes, size_t count, uint32_t wait_ms);
} host_port;

const host_port *uart_port_start(void);

// NULL if the firmware is built without it.
const host_port *usb_port_start(void);
