import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

function findUpwards(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findUpwards(dirname(folder));
}

/** This file runs both from `dist/` and, in tests, from its source. */
export const packageRoot = findUpwards(__dirname);

export function packageVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
  return manifest.version;
}
