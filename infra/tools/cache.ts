import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, reasonOf } from "../thrown";
import { ToolError, type Report } from "./errors";

/** Something that is installed once, into a folder of its own in the cache. */
export interface Tool<Found> {
  /** What to call it in messages. */
  readonly title: string;
  /** Its folder's name, which holds whatever is pinned. */
  readonly folder: string;
  /** Returns its parts, or nothing if one is missing. Looks at files only, as every command pays for this. */
  find(folder: string): Found | undefined;
  /** Fills the folder, which is empty. */
  install(folder: string, report: Report): Promise<void>;
}

const STAMP = ".complete";
/** The holder touches its lock at half this interval, so an older lock belongs to a process that died. */
const STALE_LOCK_MS = 20_000;
const LOCK_POLL_MS = 200;
const DISK_FAULTS = ["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT", "ENOTDIR", "EEXIST"];

/** Where downloaded tools live. They serve all of the user's projects. */
export function cacheFolder(): string {
  return join(userCache(), "medallion");
}

function userCache(): string {
  const { MEDALLION_CACHE: chosen, XDG_CACHE_HOME: xdg } = process.env;
  if (chosen) return resolve(chosen);
  // The XDG specification says to ignore a relative path.
  if (xdg && isAbsolute(xdg)) return xdg;
  return process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
}

/** A short digest, for the name of a folder that depends on more than a version number. */
export function fingerprint(parts: readonly string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 8);
}

export function findCached<Found>(tool: Omit<Tool<Found>, "install">): Found | undefined {
  const folder = join(cacheFolder(), tool.folder);
  const stamp = join(folder, STAMP);
  // Python environments hold absolute paths, so one that was moved or copied here is not installed.
  return existsSync(stamp) && readFileSync(stamp, "utf8") === folder ? tool.find(folder) : undefined;
}

export async function ensureCached<Found>(tool: Tool<Found>, report: Report): Promise<Found> {
  try {
    return findCached(tool) ?? (await installAlone(tool, report));
  } catch (error) {
    if (!DISK_FAULTS.includes(codeOf(error) ?? "")) throw error;
    throw new ToolError(
      `Cannot install ${tool.title} in ${cacheFolder()}: ${reasonOf(error)}`,
      "Set MEDALLION_CACHE to a folder that you may write to, with 3 GB free.",
    );
  }
}

async function installAlone<Found>(tool: Tool<Found>, report: Report): Promise<Found> {
  const folder = join(cacheFolder(), tool.folder);
  await mkdir(cacheFolder(), { recursive: true });
  const lock = await waitForLock(folder, () => report(`Waiting for another process that is installing ${tool.title}`));
  try {
    const installedMeanwhile = findCached(tool);
    if (installedMeanwhile !== undefined) return installedMeanwhile;

    report(`Installing ${tool.title} in ${folder}`);
    // The stamp goes first: being interrupted half-way through the rest must not leave it behind.
    await rm(join(folder, STAMP), { force: true });
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    await mkdir(folder);
    await tool.install(folder, report);

    const found = tool.find(folder);
    if (found === undefined || !lock.isHeld()) {
      const cause = found === undefined ? "left files missing" : "was taken over by another process";
      throw new ToolError(`The installation of ${tool.title} in ${folder} ${cause}.`, "Run the command again.");
    }
    await writeFile(join(folder, `${STAMP}.new`), folder);
    await rename(join(folder, `${STAMP}.new`), join(folder, STAMP));
    return found;
  } finally {
    await lock.release();
  }
}

interface Lock {
  isHeld(): boolean;
  release(): Promise<void>;
}

async function waitForLock(folder: string, onFirstWait: () => void): Promise<Lock> {
  // Loaded only now, because it patches `fs` and hooks the process's signals.
  const { lock } = await import("proper-lockfile");
  let held = true;
  const options = { realpath: false, stale: STALE_LOCK_MS, onCompromised: () => (held = false) };
  for (let attempt = 0; ; attempt++) {
    try {
      const release = await lock(folder, options);
      return { isHeld: () => held, release: async () => (held ? release() : undefined) };
    } catch (error) {
      if (codeOf(error) !== "ELOCKED") throw error;
    }
    if (attempt === 0) onFirstWait();
    await sleep(LOCK_POLL_MS);
  }
}
