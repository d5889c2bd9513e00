import { type ChildProcess, spawn, type StdioNull, type StdioPipe } from "node:child_process";

type Stream = StdioPipe | StdioNull | number;

// The shell waits on a pipe that only we hold. It closes however we end, `kill -9` included, and the shell then ends
// its own process group. So no orphan is left, and no pid is ever signalled after it could have been reused.
const tether = '(read line <&3; kill -s KILL 0) >/dev/null 2>&1 & exec "$@" 3<&-';

export interface Child {
  readonly process: ChildProcess;
  readonly ended: Promise<void>;
  /** Ends the program and all that it started. */
  stop(): Promise<void>;
}

/** Starts a program that cannot outlive this process. */
export function startChild(
  command: readonly string[],
  options: { cwd: string; env: NodeJS.ProcessEnv; stdio: readonly [Stream, Stream, Stream] },
): Child {
  const child = spawn("/bin/sh", ["-c", tether, "sh", ...command], {
    ...options,
    detached: true,
    stdio: [...options.stdio, "pipe"],
  });
  const release = (): void => void child.stdio[3]?.destroy();
  // A write to a program that has just died is reported by `ended`.
  child.stdin?.on("error", () => {});
  child.once("exit", release);
  const ended = new Promise<void>((resolve) => child.once("close", () => resolve()).once("error", () => resolve()));
  return {
    process: child,
    ended,
    stop: () => {
      release();
      return ended;
    },
  };
}
