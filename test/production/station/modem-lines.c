// Gives ptys the modem lines that they lack, through LD_PRELOAD. The file MODEM_LINES holds two bytes:
// CTS and DSR as bits 0 and 1, which the test writes, and DTR and RTS likewise, which the station sets.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int port, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  int *bits = va_arg(rest, int *);
  va_end(rest);
  if (request != TIOCMGET && request != TIOCMSET) return (int)syscall(SYS_ioctl, port, request, bits);
  int file = open(getenv("MODEM_LINES"), O_RDWR);
  unsigned char lines = request == TIOCMSET ? !!(*bits & TIOCM_DTR) | !!(*bits & TIOCM_RTS) << 1 : 0;
  ssize_t done = request == TIOCMSET ? pwrite(file, &lines, 1, 1) : pread(file, &lines, 1, 0);
  close(file);
  if (request == TIOCMGET) *bits = (lines & 1 ? TIOCM_CTS : 0) | (lines & 2 ? TIOCM_DSR : 0);
  return done == 1 ? 0 : -1;
}
