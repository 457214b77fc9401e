// The link follows the port on which a request last began. Other bytes there, such as the noise on an open RX pin,
// neither move it nor reach the module.
#include "link.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#include "constants.h"

enum { REQUEST_MARK = '$' };

static const host_port *ports[2];
// Read by the task that sends the heartbeat.
static atomic_int current;
static atomic_bool host_found;

void link_start(const host_port *first, const host_port *second) {
  ports[0] = first;
  ports[1] = second;
  // The ROM has printed on both. End that text, or the announcement would be taken as part of it.
  link_write("\n", 1);
}

size_t link_read(uint8_t *bytes, size_t capacity) {
  const int other = !current;
  size_t count = ports[other] ? ports[other]->read(bytes, capacity, 0) : 0;
  const uint8_t *request = memchr(bytes, REQUEST_MARK, count);
  if (request) {
    current = other;
    host_found = true;
    count -= (size_t)(request - bytes);
    memmove(bytes, request, count);
    return count;
  }
  count = ports[current]->read(bytes, capacity, HEARTBEAT_MS);
  if (!host_found && memchr(bytes, REQUEST_MARK, count)) host_found = true;
  return count;
}

// Until a host has spoken, either port may have one that waits for the announcement or for the reason why there is
// none.
void link_write(const void *bytes, size_t count) {
  const int index = current;
  ports[index]->write(bytes, count, HEARTBEAT_MS);
  if (!host_found && ports[!index]) ports[!index]->write(bytes, count, 0);
}
