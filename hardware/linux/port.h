// Opens the link. On failure these print the cause and end the program with status 2.
#pragma once

int open_serial_port(const char *path, unsigned long baud);

// Makes a pseudo-terminal and sets `path` to the end that a host opens.
int open_pseudo_terminal(const char **path);
