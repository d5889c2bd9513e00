import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Only the test's own time limit ends a wait that is in vain. */
export async function until(holds: () => unknown): Promise<void> {
  while (!(await holds())) await sleep(50, undefined, { ref: false });
}

/** A zombie, which a container without an init process keeps for ever, counts as dead. */
export function isAlive(pid: number): boolean {
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout);
}

export function childrenOf(pid: number, program = "."): number[] {
  const { stdout } = spawnSync("pgrep", ["-P", String(pid), program], { encoding: "utf8" });
  return stdout.split("\n").filter(Boolean).map(Number);
}
