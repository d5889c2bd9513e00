import { printable } from "../printable";
import { explain, Stopped, UsageError } from "./failures";
import type { Invocation, Outcome } from "./invocation";
import { paint } from "./output/terminal";

export const EXIT = { fine: 0, failed: 1, usage: 2 } as const;

/** Runs a command, prints how it ended and sets the exit code. */
export async function perform(invocation: Invocation, command: () => Promise<Outcome>): Promise<void> {
  try {
    const { json, text, failed } = await command();
    print(invocation.json ? JSON.stringify(json, null, 2) : text);
    process.exitCode = failed ? EXIT.failed : EXIT.fine;
  } catch (error) {
    if (process.env.MEDALLION_DEBUG) console.error(error);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.failed;
    if (!(error instanceof Stopped)) return reportFailure(explain(error), invocation.json);
    const { findings } = error;
    if (invocation.json) return print(JSON.stringify({ findings }, null, 2));
    const { findingsText } = await import("./output/findings.js");
    process.stderr.write(`${findingsText(invocation.root, findings)}\n`);
  }
}

function reportFailure(error: { message: string; fix: string }, json: boolean): void {
  const label = paint(["bold", "red"], "error");
  process.stderr.write(
    `${label}: ${printable(error.message)}\n${paint(["bold", "cyan"], "help")}: ${printable(error.fix)}\n`,
  );
  if (json) print(JSON.stringify({ error }, null, 2));
}

function print(text: string): void {
  if (text !== "") process.stdout.write(`${text}\n`);
}
