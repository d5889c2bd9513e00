import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { cacheFolder, findCached } from "./cache";
import { findDeltaJars } from "./delta";
import { findEngine } from "./engine";
import type { ToolError } from "./errors";
import { findJava } from "./java";
import { pythonObstacle } from "./python";
import { platformObstacle, sparkEnvironment } from "./spark";
import { DELTA, SPARK } from "./versions";

export interface ToolStatus {
  readonly name: string;
  /** False only when the user must act. A tool that will be installed on first use is fine. */
  readonly ok: boolean;
  readonly detail: string;
  readonly fix?: string;
}

/** Tells what this machine has, and what stands in the way of the rest. Installs nothing. */
export async function inspectTools(): Promise<ToolStatus[]> {
  const [engine, java] = await Promise.all([findEngine(), findJava()]);
  const spark = findCached(sparkEnvironment);
  const delta = findDeltaJars();
  // Java comes through Python when the machine has none.
  const obstacle = platformObstacle() ?? (spark && java ? undefined : await pythonObstacle());
  return [
    inspectCache(Boolean(engine && java && spark && delta)),
    status("Pulumi engine", engine && `${engine.version} at ${engine.pulumi}`),
    status("Java", java && `${java.version} at ${java.java}`, obstacle),
    status("Spark", spark && `${SPARK} with ${spark.python}`, obstacle),
    status("Delta Lake", delta && `${DELTA.version} in ${delta}`),
  ];
}

function status(name: string, found: string | undefined, obstacle?: ToolError): ToolStatus {
  if (found !== undefined) return { name, ok: true, detail: found };
  if (obstacle) return { name, ok: false, detail: obstacle.message, fix: obstacle.fix };
  return { name, ok: true, detail: "not installed yet; it is downloaded on first use" };
}

function inspectCache(isComplete: boolean): ToolStatus {
  const [name, folder] = ["Cache folder", cacheFolder()];
  if (isComplete || canCreateIn(folder)) return { name, ok: true, detail: folder };
  const fix = "Set MEDALLION_CACHE to a folder that you may write to.";
  return { name, ok: false, detail: `${folder} cannot be written to`, fix };
}

function canCreateIn(folder: string): boolean {
  if (!existsSync(folder)) return dirname(folder) !== folder && canCreateIn(dirname(folder));
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}
