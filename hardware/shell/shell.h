// The loop that every board runs: it moves bytes between the link and the module, and restarts the module on a trap.
#pragma once

#include <stdint.h>

// How much input every board must buffer without loss while a call into the module lasts.
enum { SHELL_WINDOW_BYTES = 4096 };

// `runtime` is a RUNTIME_ constant. `first_boot_id` must differ from one reset to the next.
_Noreturn void shell_run(uint32_t runtime, uint32_t first_boot_id);

// To be called every HEARTBEAT_MS from an interrupt or another thread. Sends the heartbeat if a call is under way.
void shell_tick(void);
