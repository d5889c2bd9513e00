import { execFile, spawn, type ChildProcess } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { ToolError, type Report } from "./errors";

const PROGRESS_EVERY_MS = 15_000;
const PROBE_TIMEOUT_MS = 30_000;
const KEPT_CHARACTERS = 20_000;
const SHOWN_LINES = 15;

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Every program of this name on the PATH, in order. Relative entries would run whatever a project's folder holds. */
export function findPrograms(name: string): string[] {
  const folders = new Set((process.env.PATH ?? "").split(delimiter).filter(isAbsolute));
  return [...folders].map((folder) => join(folder, name)).filter(isProgram);
}

export function findProgram(name: string): string | undefined {
  return findPrograms(name)[0];
}

/** Asks a program something quick, such as its version. Returns all that it printed, or nothing if it failed. */
export function probe(program: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<string | undefined> {
  const options = { env: { ...process.env, ...env }, timeout: PROBE_TIMEOUT_MS };
  return new Promise<string | undefined>((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) => resolve(error ? undefined : `${stdout}\n${stderr}`));
    // A file that is no program at all makes `execFile` throw instead of calling back.
  }).catch(() => undefined);
}

export interface Step {
  /** As it starts a sentence: "Downloading the Delta jars". */
  readonly doing: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** What the user can do if it fails. */
  readonly fix: string;
}

/** Runs a slow program quietly. If it fails, the error ends with the last lines that it printed. */
export function runStep(step: Step, report: Report): Promise<void> {
  return withProgress(step.doing, report, async () => {
    const { failure, output } = await capture(step);
    if (failure === undefined) return;
    const fix = /No space left on device/i.test(output)
      ? "Free 3 GB, both in the cache (MEDALLION_CACHE moves it) and in the temporary folder (TMPDIR moves it)."
      : step.fix;
    throw new ToolError(`${step.doing} failed: ${step.program} ${failure}.${lastLines(output)}`, fix);
  });
}

export async function withProgress<T>(doing: string, report: Report, work: () => Promise<T>): Promise<T> {
  const started = Date.now();
  report(doing);
  const timer = setInterval(
    () => report(`${doing} (${Math.round((Date.now() - started) / 1000)} s)`),
    PROGRESS_EVERY_MS,
  );
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

function capture({ program, args, cwd, env }: Step): Promise<{ failure?: string; output: string }> {
  return new Promise((resolve) => {
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
    }
    endWithThisProcess(child);
    const finish = (failure?: string): void => resolve({ failure, output });
    child.on("error", (error) => finish(`could not start (${error.message})`));
    child.on("close", (code, signal) => {
      if (code === 0) finish();
      else finish(signal ? `was stopped by ${signal}` : `ended with code ${code}`);
    });
  });
}

/**
 * An installer that outlived us would go on writing into a folder that the next run is mending. No handler of ours
 * runs when we are killed, so a shell watches a pipe from us: if that closes without a line, we are gone.
 */
function endWithThisProcess(child: ChildProcess): void {
  if (child.pid === undefined || process.platform === "win32") return;
  const guard = spawn("/bin/sh", ["-c", `read -r _ || kill ${child.pid}`], { stdio: ["pipe", "ignore", "ignore"] });
  // The installation does not depend on its guard, which Ctrl-C ends first.
  guard.on("error", () => undefined).stdin.on("error", () => undefined);
  child.once("exit", () => guard.stdin.end("\n"));
}

function lastLines(output: string): string {
  return output
    .replace(/\/\/[^/\s]+@/g, "//***@") // a mirror's address may hold a password
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== "" && !/^\s+at \S+\(/.test(line)) // Java's stack frames crowd out the cause
    .slice(-SHOWN_LINES)
    .map((line) => `\n  ${line}`)
    .join("");
}
