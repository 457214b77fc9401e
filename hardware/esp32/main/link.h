// One link over two ports, so that either socket of a board works with no setting.
#pragma once

#include "port.h"

// `second` may be NULL.
void link_start(const host_port *first, const host_port *second);

// As board_read and board_write.
size_t link_read(uint8_t *bytes, size_t capacity);
void link_write(const void *bytes, size_t count);
