/** Whether a bucket policy denies every request without TLS, to everybody, on the bucket and all its objects. */
export function refusesPlainHttp(policy: string, bucket: string | undefined): boolean {
  const denied = listOf(field(parse(policy), "Statement"))
    .filter(deniesPlainHttp)
    .flatMap((statement) => listOf(field(statement, "Resource")))
    .map((arn) => String(arn).replace(/^arn:aws[\w-]*:s3:::/, ""));
  const covers = (...forms: string[]): boolean => ["*", `${bucket}*`, ...forms].some((form) => denied.includes(form));
  return covers(`${bucket}`) && covers(`${bucket}/*`);
}

function deniesPlainHttp(statement: unknown): boolean {
  const principal = field(statement, "Principal");
  // All conditions must hold, so any other would leave requests that are let through.
  const conditions = entriesOf(field(statement, "Condition")).flatMap(([operator, tests]) =>
    entriesOf(tests).map(([key, value]) => `${operator} ${key} ${String(value)}`),
  );
  return (
    field(statement, "Effect") === "Deny" &&
    listOf(field(principal, "AWS") ?? principal).includes("*") &&
    listOf(field(statement, "Action")).some((action) => /^(s3:)?\*$/i.test(String(action))) &&
    /^Bool(IfExists)? aws:SecureTransport false$/i.test(conditions.join())
  );
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === "object" && value !== null ? Object.entries(value) : [];
}

function field(value: unknown, key: string): unknown {
  return entriesOf(value).find(([name]) => name === key)?.[1];
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}
