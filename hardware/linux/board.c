// A Linux box as a controller. The kernel buffers the input, a thread sends the heartbeat, and each change of the
// pins is a line on standard output.
#include "board.h"

#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "constants.h"
#include "plc.h"
#include "port.h"
#include "shell.h"

enum { DEFAULT_BAUD = 921600, DEFAULT_PAGES = 256, MOST_PAGES = 32767, LONGEST_HOLD_MS = 200 };
static const char usage[] =
    "usage: formgauge-controller [--port TTY] [--baud RATE] [--pages COUNT] [--hold MS] [--toggle]\n"
    "Without --port it makes a pseudo-terminal. A page is 64 KiB.\n"
    "Each state of the pins lasts --hold at least. --toggle adds a pin that flips at each verdict.\n";

static int port;
static uint32_t pages = DEFAULT_PAGES, hold_ms = PLC_HOLD_MS;
static bool with_toggle;

static uint64_t nanoseconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

// However the program ends, its last line says "no result".
static void end(int signal_number) {
  const char *no_result = with_toggle ? "pins busy=0 pass=0 fail=0 toggle=0\n" : "pins busy=0 pass=0 fail=0\n";
  const ssize_t written = write(STDOUT_FILENO, no_result, strlen(no_result));
  _exit(signal_number == SIGINT || signal_number == SIGTERM ? written < 0 : 2);
}

static void lose_port(void) {
  warnx("the serial port has gone; check the cable and start again");
  end(0);
}

size_t board_read(uint8_t *bytes, size_t capacity) {
  if (poll(&(struct pollfd){.fd = port, .events = POLLIN}, 1, HEARTBEAT_MS) <= 0) return 0;
  const ssize_t count = read(port, bytes, capacity);
  if (count <= 0) lose_port();
  return (size_t)count;
}

void board_write(const void *bytes, size_t count) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  for (size_t sent = 0; sent < count;) {
    const ssize_t written = write(port, (const uint8_t *)bytes + sent, count - sent);
    if (written < 0) lose_port();
    sent += (size_t)written;
  }
  pthread_mutex_unlock(&lock);
}

uint32_t board_milliseconds(void) { return (uint32_t)(nanoseconds(CLOCK_MONOTONIC) / 1000000); }

uint64_t board_work_nanoseconds(void) { return nanoseconds(CLOCK_MONOTONIC); }

void board_set_pins(uint32_t pins) {
  for (uint32_t wait_ms; (wait_ms = plc_wait_ms(hold_ms)) > 0;) usleep(wait_ms * 1000);
  const char *toggle = plc_change(pins) & PIN_TOGGLE ? " toggle=1" : " toggle=0";
  printf("pins busy=%d pass=%d fail=%d%s\n", !!(pins & PIN_BUSY), !!(pins & PIN_PASS), !!(pins & PIN_FAIL),
         with_toggle ? toggle : "");
}

uint32_t board_pages(void) { return pages; }

static void *tick(void *unused) {
  for (;;) {
    usleep(HEARTBEAT_MS * 1000);
    shell_tick();
  }
  return unused;
}

static unsigned long whole_number(const char *option, unsigned long least, unsigned long most) {
  char *rest;
  const unsigned long value = strtoul(optarg, &rest, 10);
  if (*rest || rest == optarg || value < least || value > most)
    errx(2, "%s must be a whole number from %lu to %lu", option, least, most);
  return value;
}

int main(int argument_count, char **arguments) {
  static const struct option options[] = {{"port", required_argument, NULL, 'p'},
                                          {"baud", required_argument, NULL, 'b'},
                                          {"pages", required_argument, NULL, 'm'},
                                          {"hold", required_argument, NULL, 'd'},
                                          {"toggle", no_argument, NULL, 't'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
  const char *path = NULL;
  unsigned long baud = DEFAULT_BAUD;
  for (int option; (option = getopt_long(argument_count, arguments, "", options, NULL)) != -1;) {
    if (option == 'p') path = optarg;
    if (option == 'b') baud = whole_number("--baud", 1, 4000000);
    if (option == 'm') pages = (uint32_t)whole_number("--pages", 1, MOST_PAGES);
    if (option == 'd') hold_ms = (uint32_t)whole_number("--hold", 0, LONGEST_HOLD_MS);
    if (option == 't') with_toggle = true;
    if (option == 'h') return fputs(usage, stdout), 0;
    if (option == '?') return fputs(usage, stderr), 2;
  }
  if (optind < argument_count) return fputs(usage, stderr), 2;

  port = path ? open_serial_port(path, baud) : open_pseudo_terminal(&path);
  setvbuf(stdout, NULL, _IOLBF, 0);
  static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGABRT, SIGSEGV, SIGBUS};
  for (size_t index = 0; index < sizeof endings / sizeof *endings; index++) signal(endings[index], end);
  signal(SIGPIPE, SIG_IGN); // Nobody need be reading the pins.
  printf("port %s\n", path);

  pthread_t ticker;
  if ((errno = pthread_create(&ticker, NULL, tick, NULL))) err(2, "cannot start the heartbeat");
  shell_run(MODULE_AHEAD_OF_TIME ? RUNTIME_WAMR_AOT_LINUX : RUNTIME_WAMR_LINUX,
            (uint32_t)(nanoseconds(CLOCK_REALTIME) / 1000));
}
