import type { z } from "zod";

/** The workspace could not be started, reached or stopped. `fix` tells the user what to do about it. */
export class WorkspaceError extends Error {
  override readonly name = "WorkspaceError";

  constructor(
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}

const STATUSES = {
  INVALID_PARAMETER_VALUE: 400,
  INVALID_STATE: 400,
  NOT_IMPLEMENTED: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  ENDPOINT_NOT_FOUND: 404,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  INTERNAL_ERROR: 500,
};

/** A request that is turned down, as the REST API reports it. */
export class Refusal extends Error {
  readonly status: number;

  constructor(
    readonly code: keyof typeof STATUSES,
    message: string,
  ) {
    super(message);
    this.status = STATUSES[code];
  }
}

export function invalid(message: string): Refusal {
  return new Refusal("INVALID_PARAMETER_VALUE", message);
}

export function missing(what: string, name: string | number): Refusal {
  return new Refusal("NOT_FOUND", `${what} '${name}' does not exist.`);
}

export function parse<T>(shape: z.ZodType<T>, value: unknown, subject = "request"): T {
  const parsed = shape.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => [path.join("."), message].filter(Boolean).join(": "));
  throw invalid(`Invalid ${subject}: ${faults.join("; ")}`);
}

export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid(`The ${subject} is not valid JSON.`);
  }
}

/** An error's message, and its fix if it has one. */
export function explain(error: unknown): string {
  const { message = String(error), fix } = Object(error) as { message?: string; fix?: string };
  return fix ? `${message} ${fix}` : message;
}
