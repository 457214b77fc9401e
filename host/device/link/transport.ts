// What the link needs of the world. Both are injected, so that one link runs on a port, a socket or a simulation.

export interface TransportEvents {
  /** A line without its end, as Latin-1. */
  line(text: string): void;
  /** Bytes arrived, whether or not they made a line. */
  bytes(count: number): void;
  closed(cause: string): void;
}

export interface Connection {
  /** Never queues for a later connection. */
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export interface Transport {
  /** How messages name the other end. */
  name: string;
  /** A byte's time on the wire. */
  byteMs: number;
  open(events: TransportEvents): Promise<Connection>;
}

export interface Clock {
  nowMs(): number;
  /** Returns the function that cancels the call. */
  after(delayMs: number, call: () => void): () => void;
}

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, call) {
    const timer = setTimeout(call, delayMs);
    return () => clearTimeout(timer);
  },
};
