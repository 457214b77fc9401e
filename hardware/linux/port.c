#include "port.h"

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <termios.h>

static speed_t speed_of(unsigned long baud) {
  static const struct {
    unsigned long baud;
    speed_t speed;
  } known[] = {{9600, B9600},     {19200, B19200},   {38400, B38400},   {57600, B57600},     {115200, B115200},
               {230400, B230400}, {460800, B460800}, {921600, B921600}, {1000000, B1000000}, {2000000, B2000000}};
  for (size_t index = 0; index < sizeof known / sizeof *known; index++)
    if (known[index].baud == baud) return known[index].speed;
  errx(2, "%lu is not a standard baud rate; use one such as 115200 or 921600", baud);
}

int open_serial_port(const char *path, unsigned long baud) {
  const speed_t speed = speed_of(baud);
  // Not blocking, or the open would wait for a modem's carrier.
  const int port = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (port < 0) err(2, "cannot open %s", path);
  struct termios settings;
  if (tcgetattr(port, &settings) < 0) err(2, "%s is not a serial port", path);
  cfmakeraw(&settings);
  settings.c_iflag &= ~(tcflag_t)IXOFF;
  settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CRTSCTS | CSTOPB);
  if (cfsetspeed(&settings, speed) < 0 || tcsetattr(port, TCSANOW, &settings) < 0 || fcntl(port, F_SETFL, 0) < 0)
    err(2, "cannot set up %s", path);
  return port;
}

int open_pseudo_terminal(const char **path) {
  const int port = posix_openpt(O_RDWR | O_NOCTTY);
  if (port < 0 || grantpt(port) < 0 || unlockpt(port) < 0 || !(*path = ptsname(port)))
    err(2, "cannot make a pseudo-terminal");
  // The host's end stays open here too. That keeps it raw, and keeps ours alive from one host to the next.
  open_serial_port(*path, 115200);
  return port;
}
