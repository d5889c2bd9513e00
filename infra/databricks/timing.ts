import { setTimeout as sleep } from "node:timers/promises";

/** All that the client knows of time, so that tests need not wait. */
export interface Timing {
  now(): number;
  /** Returns early, without an error, once the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
  /** How long a request may go without a byte in either direction. A transfer that moves has no limit. */
  readonly silenceMs: number;
}

export const REAL_TIMING: Timing = {
  now: () => Date.now(),
  sleep: (ms, signal) => sleep(ms, undefined, { signal }).catch(() => undefined),
  silenceMs: 60_000,
};

/** A tenth of the time waited so far: short work is noticed promptly, and long work costs few requests. */
export function pollDelay(waitedMs: number): number {
  return Math.min(Math.max(waitedMs / 10, 200), 5_000);
}
