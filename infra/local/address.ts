/** How commands find a project's daemon: two files that only their owner can read. */
import { createHash, randomBytes } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfThere, writeWhole } from "./disk";
import { packageRoot } from "../package";

export interface Address {
  readonly host: string;
  readonly pid: number;
  /** A copy of a project also copies this file, which then names the original's daemon. */
  readonly folder: string;
  readonly version: string;
}

export const compiledFolder = join(packageRoot, "dist", "infra", "local");

export function addressFile(folder: string): string {
  return join(folder, "daemon.json");
}

export function readAddress(folder: string): Address | undefined {
  const text = readIfThere(addressFile(folder));
  try {
    const address = JSON.parse(text ?? "") as Address;
    return address.folder === folder ? address : undefined;
  } catch {
    return undefined;
  }
}

/** The project's token, which is made at first use. */
export function ensureToken(folder: string): string {
  const file = join(folder, "token");
  if (!readIfThere(file)?.trim()) writeWhole(file, randomBytes(32).toString("hex"));
  chmodSync(file, 0o600);
  return readFileSync(file, "utf8").trim();
}

/** Changes with the code that a daemon would run, and with where it is installed. */
export function codeVersion(): string {
  const folders = [
    ...["local", "plugin", "sql", "tools"].map((name) => join(compiledFolder, "..", name)),
    join(packageRoot, "infra", "local"),
  ];
  const hash = createHash("sha256").update(packageRoot);
  for (const file of folders.flatMap(filesUnder)) if (/\.(js|py)$/.test(file)) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}
