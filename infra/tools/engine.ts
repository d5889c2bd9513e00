import { readFileSync, existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ensureCached, findCached, type Tool } from "./cache";
import { condaProgram, installFromConda } from "./conda";
import { reasonOf } from "../thrown";
import { ToolError, type Report } from "./errors";
import { findProgram, findPrograms, isProgram, probe, withProgress } from "./programs";
import { ENGINE, OLDEST_ENGINE_MINOR } from "./versions";

export interface Engine {
  /** The executable. */
  readonly pulumi: string;
  /** Without a leading `v`: `3.248.0`. */
  readonly version: string;
}

const VERSION_FILE = "version";
const INSTALL_BY_HAND = `install Pulumi 3.${OLDEST_ENGINE_MINOR} or later yourself and put \`pulumi\` on the PATH`;

export async function findEngine(): Promise<Engine | undefined> {
  for (const pulumi of findPrograms("pulumi")) {
    const version = await usableVersion(pulumi);
    if (version !== undefined) return { pulumi, version };
  }
  return findCached(officialEngine) ?? findCached(condaEngine);
}

export async function ensureEngine(report: Report): Promise<Engine> {
  const found = await findEngine();
  if (found) return found;
  const unusable = findProgram("pulumi");
  if (unusable) report(`Not using ${unusable}: it does not run, or is older than 3.${OLDEST_ENGINE_MINOR}`);
  // Where micromamba is set up, conda-forge is within reach; Pulumi's download site may not be.
  return ensureCached(findProgram("micromamba") ? condaEngine : officialEngine, report);
}

async function usableVersion(pulumi: string): Promise<string | undefined> {
  const printed = await probe(pulumi, ["version"], { PULUMI_SKIP_UPDATE_CHECK: "true" });
  const [, version, minor] = /^v?(3\.(\d+)\.\S+)/m.exec(printed ?? "") ?? [];
  return Number(minor) >= OLDEST_ENGINE_MINOR ? version : undefined;
}

const condaEngine = engineTool({
  folder: `pulumi-core-3.${OLDEST_ENGINE_MINOR}-or-later`,
  program: (folder) => condaProgram(folder, "pulumi"),
  download: (folder, report) => {
    const spec = `pulumi-core>=3.${OLDEST_ENGINE_MINOR},<4`;
    return installFromConda({ folder, spec, otherwise: INSTALL_BY_HAND }, report);
  },
});

const officialEngine = engineTool({
  folder: `pulumi-${ENGINE}`,
  program: (folder) => join(folder, "bin", "pulumi"),
  download: (folder, report) => withProgress(`Downloading Pulumi ${ENGINE}`, report, () => runInstaller(folder)),
});

async function runInstaller(root: string): Promise<void> {
  // Loading Pulumi takes up to a second. Left to itself, it installs the engine of its own version.
  const { PulumiCommand } = await import("@pulumi/pulumi/automation/index.js");
  try {
    await PulumiCommand.install({ root });
  } catch (error) {
    throw new ToolError(
      `Pulumi's installer failed: ${reasonOf(error)}`,
      `It needs curl, tar and the internet. Run the command again, or ${INSTALL_BY_HAND}.`,
    );
  }
}

function engineTool(source: {
  folder: string;
  program(folder: string): string;
  download(folder: string, report: Report): Promise<void>;
}): Tool<Engine> {
  return {
    title: "the Pulumi engine",
    folder: source.folder,
    find(folder) {
      const pulumi = source.program(folder);
      const versionFile = join(folder, VERSION_FILE);
      if (!isProgram(pulumi) || !existsSync(versionFile)) return undefined;
      return { pulumi, version: readFileSync(versionFile, "utf8") };
    },
    async install(folder, report) {
      await source.download(folder, report);
      const version = await usableVersion(source.program(folder));
      if (version === undefined) {
        throw new ToolError(
          `The Pulumi engine in ${folder} does not run on this machine.`,
          `Please ${INSTALL_BY_HAND}.`,
        );
      }
      await writeFile(join(folder, VERSION_FILE), version);
    },
  };
}
