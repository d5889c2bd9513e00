/** Receives one line of progress at a time. */
export type Report = (message: string) => void;

/** A tool is missing or could not be installed. `fix` tells the user what to do about it. */
export class ToolError extends Error {
  override readonly name = "ToolError";

  constructor(
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}

export function reasonOf(error: unknown): string {
  return hasField(error, "message") ? String(error.message) : String(error);
}

/** The code of a system error, such as `ENOSPC`. */
export function codeOf(error: unknown): string | undefined {
  return hasField(error, "code") ? String(error.code) : undefined;
}

function hasField<Name extends string>(value: unknown, name: Name): value is Record<Name, unknown> {
  return typeof value === "object" && value !== null && name in value;
}
