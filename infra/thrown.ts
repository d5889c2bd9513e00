/** A field of whatever was thrown. Node's own errors fail `instanceof Error` in a sandbox such as jest's. */
export function fieldOf(thrown: unknown, name: "cause" | "code" | "message"): unknown {
  return typeof thrown === "object" && thrown !== null ? Reflect.get(thrown, name) : undefined;
}

export function reasonOf(thrown: unknown): string {
  return String(fieldOf(thrown, "message") ?? thrown);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  const code = fieldOf(thrown, "code");
  return code === undefined ? undefined : String(code);
}
