const OFFICE_OFFSET_MS = -3 * 3_600_000;

/** The day at `-03:00`, as `2030-06-30`. Waivers and levels change at midnight there, wherever the command runs. */
export function dayAt(instant: Date): string {
  return new Date(instant.getTime() + OFFICE_OFFSET_MS).toISOString().slice(0, 10);
}
