import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf } from "../thrown";

/** A reader, or a restart after a crash, finds the old content or the new, never a part. */
export function writeWhole(file: string, content: string | Buffer, mode = 0o600): void {
  const draft = join(dirname(file), `.${randomUUID()}.draft`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, content, { mode });
  renameSync(draft, file);
}

export function readIfThere(file: string): string | undefined {
  return unlessAbsent(() => readFileSync(file, "utf8"));
}

export function namesIn(folder: string): string[] {
  return unlessAbsent(() => readdirSync(folder)) ?? [];
}

/** The paths of the files at any depth, sorted. */
export function filesUnder(folder: string): string[] {
  const entries = unlessAbsent(() => readdirSync(folder, { recursive: true, withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => (entry.isFile() ? [join(entry.parentPath, entry.name)] : [])).sort();
}

/** Whether a name stays inside the folder that it is joined to. */
export function isPlainName(name: string): boolean {
  return !["", ".", ".."].includes(name) && !/[/\0]/.test(name);
}

export function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}
