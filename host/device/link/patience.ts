// How long the host waits, and how often it tries.

/** Silence beyond the bytes' own time on the wire, after which the host asks again. Several heartbeats long. */
export const SILENCE_MS = 350;
export const MAX_UNANSWERED = 10;
/** Part of the window is kept free for those questions. */
export const RESERVED_WINDOW_BYTES = 320;
/** Resends of one step, after which the line counts as too noisy. */
export const MAX_RESENDS = 60;
/** Heartbeats excuse this much silence and no more, so that a wedged controller cannot hang the host. */
export const MAX_COMPUTING_MS = 30 * 60_000;
export const MAX_JOB_ATTEMPTS = 4;
/** How long a port that has worked may stay away, and how often it is tried. */
export const RECONNECT_MS = 8000;
export const RECONNECT_PAUSE_MS = 250;
