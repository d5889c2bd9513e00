import { existsSync } from "node:fs";
import { join } from "node:path";
import { ensureCached, fingerprint, type Tool } from "./cache";
import { ensureDeltaJars } from "./delta";
import { ToolError, type Report } from "./errors";
import { ensureJava } from "./java";
import { createEnvironment, findEnvironment, installPackages, type Environment } from "./python";
import { SPARK, SPARK_PACKAGES } from "./versions";

export interface Spark {
  /** The executables. This Python sees pyspark. */
  readonly java: string;
  readonly python: string;
  /** The folders whose jars make the server's class path. */
  readonly sparkJars: string;
  readonly deltaJars: string;
}

export const sparkEnvironment: Tool<Environment> = {
  title: `Spark ${SPARK}`,
  folder: `spark-${SPARK}-${fingerprint(SPARK_PACKAGES)}`,
  find(folder) {
    const environment = findEnvironment(folder);
    return environment && existsSync(jarsOf(environment)) ? environment : undefined;
  },
  async install(folder, report) {
    await createEnvironment(folder, report);
    await installPackages(
      folder,
      { doing: "Downloading pyspark (about 550 MB)", requirements: SPARK_PACKAGES },
      report,
    );
  },
};

export async function ensureSpark(report: Report): Promise<Spark> {
  const obstacle = platformObstacle();
  if (obstacle) throw obstacle;
  const java = await ensureJava(report);
  const environment = await ensureCached(sparkEnvironment, report);
  const sparkJars = jarsOf(environment);
  const deltaJars = await ensureDeltaJars({ java, sparkJars }, report);
  return { java: java.java, python: environment.python, sparkJars, deltaJars };
}

export function platformObstacle(): ToolError | undefined {
  if (process.platform !== "win32") return undefined;
  return new ToolError("Local Spark runs on Linux and macOS only.", "On Windows, work inside WSL 2.");
}

function jarsOf({ sitePackages }: Environment): string {
  return join(sitePackages, "pyspark", "jars");
}
