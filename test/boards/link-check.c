// The ESP32's link on two ports of make-believe: link-check PORT_COUNT STEP…
// "0TEXT" and "1TEXT" arrive on a port, "wTEXT" is written, and "r" reads. Prints what is read and sent.
#include <stdio.h>
#include <string.h>

#include "link.h"

static char arrived[2][256];

static size_t take(int port, uint8_t *bytes, size_t capacity) {
  const size_t held = strlen(arrived[port]), count = held < capacity ? held : capacity;
  memcpy(bytes, arrived[port], count);
  memmove(arrived[port], arrived[port] + count, held - count + 1);
  return count;
}

static void send(int port, const char *bytes, size_t count, uint32_t wait_ms) {
  if (bytes[0] != '\n') printf("%d%s %.*s\n", port, wait_ms > 0 ? "" : " if free", (int)count, bytes);
}

#define PORT(index)                                                                                                    \
  static size_t read_##index(uint8_t *bytes, size_t capacity, uint32_t wait_ms) {                                      \
    (void)wait_ms;                                                                                                     \
    return take(index, bytes, capacity);                                                                               \
  }                                                                                                                    \
  static void write_##index(const void *bytes, size_t count, uint32_t wait_ms) { send(index, bytes, count, wait_ms); } \
  static const host_port port_##index = {read_##index, write_##index};

PORT(0)
PORT(1)

int main(int argument_count, char **arguments) {
  link_start(&port_0, arguments[1][0] == '2' ? &port_1 : NULL);
  for (int index = 2; index < argument_count; index++) {
    const char step = arguments[index][0], *text = arguments[index] + 1;
    uint8_t bytes[16];
    if (step == 'r')
      printf("read [%.*s]\n", (int)link_read(bytes, sizeof bytes), (char *)bytes);
    else if (step == 'w')
      link_write(text, strlen(text));
    else
      strcat(arrived[step - '0'], text);
  }
}
