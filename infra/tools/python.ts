import { existsSync } from "node:fs";
import { join } from "node:path";
import { ensureCached, findCached, type Tool } from "./cache";
import { condaProgram, installFromConda } from "./conda";
import { ToolError, type Report } from "./errors";
import { findProgram, findPrograms, isProgram, probe, runStep } from "./programs";
import { FALLBACK_PYTHON, PYTHON_MINORS } from "./versions";

export interface Environment {
  readonly python: string;
  readonly sitePackages: string;
}

const OLDEST = `3.${Math.min(...PYTHON_MINORS)}`;
const NEWEST = `3.${Math.max(...PYTHON_MINORS)}`;
const INSTALL_PYTHON = `Python ${OLDEST} to ${NEWEST}`;

// Packages seen through these would pass for installed, or be installed somewhere else.
const ISOLATED = { PYTHONPATH: undefined, PYTHONHOME: undefined, PIP_TARGET: undefined, PIP_PREFIX: undefined };

// Written so that Python 2 can answer too. The real path outlives a change of what `python3` points to.
const DESCRIBE = `
import os, sys
try:
    import ensurepip, venv
    state = "ready"
except ImportError:
    state = "no-venv"
print("python %d.%d %s %s" % (sys.version_info[0], sys.version_info[1], state, os.path.realpath(sys.executable)))`;

/** The environment in this folder, unless it is missing or the Python that it links to has been removed. */
export function findEnvironment(folder: string): Environment | undefined {
  const python = pythonOf(folder);
  const sitePackages = PYTHON_MINORS.map((minor) => join(folder, "lib", `python3.${minor}`, "site-packages")).find(
    (candidate) => existsSync(candidate),
  );
  return sitePackages !== undefined && isProgram(python) ? { python, sitePackages } : undefined;
}

/** Makes an empty virtual environment, with the interpreter of `like` if that is given. */
export async function createEnvironment(folder: string, report: Report, like?: Environment): Promise<void> {
  const uv = findProgram("uv");
  const range = `>=${OLDEST},<3.${Math.max(...PYTHON_MINORS) + 1}`;
  const command = uv
    ? { program: uv, args: ["venv", "--python", like?.python ?? range, folder] }
    : { program: like?.python ?? (await ensureInterpreter(report)), args: ["-m", "venv", folder] };
  const fix = `Install ${INSTALL_PYTHON} with its venv module, and run the command again.`;
  await runStep({ doing: "Making a Python environment", ...command, cwd: folder, env: ISOLATED, fix }, report);
}

export function installPackages(
  folder: string,
  packages: { doing: string; requirements: readonly string[] },
  report: Report,
): Promise<void> {
  const uv = findProgram("uv");
  const python = pythonOf(folder);
  const install = uv ? ["pip", "install", "--python", python] : ["-m", "pip", "install", "--no-input", "--no-user"];
  const mirror = uv ? "UV_DEFAULT_INDEX" : "PIP_INDEX_URL";
  return runStep(
    {
      doing: packages.doing,
      program: uv ?? python,
      args: [...install, ...packages.requirements],
      cwd: folder,
      env: ISOLATED,
      fix: `Check that ${uv ? "uv" : "pip"} can reach PyPI (${mirror} names a mirror), and run the command again.`,
    },
    report,
  );
}

/** Why no environment could be made on this machine, if so. Installs nothing. */
export async function pythonObstacle(): Promise<ToolError | undefined> {
  if (findProgram("uv") || findProgram("micromamba") || findCached(condaPython)) return undefined;
  const found = await searchPath();
  return found instanceof ToolError ? found : undefined;
}

function pythonOf(folder: string): string {
  return join(folder, "bin", "python");
}

async function ensureInterpreter(report: Report): Promise<string> {
  const found = await searchPath();
  if (!(found instanceof ToolError)) return found;
  if (findProgram("micromamba") || findCached(condaPython)) return ensureCached(condaPython, report);
  throw found;
}

async function searchPath(): Promise<string | ToolError> {
  const names = ["python3", ...PYTHON_MINORS.toReversed().map((minor) => `python3.${minor}`), "python"];
  const unsupported = new Set<string>();
  let withoutVenv: ToolError | undefined;
  for (const program of names.flatMap(findPrograms)) {
    const printed = await probe(program, ["-E", "-c", DESCRIBE]);
    const [, version, state, path] = /^python (\S+) (\S+) (.+)$/m.exec(printed ?? "") ?? [];
    if (version === undefined || path === undefined) continue;
    if (!PYTHON_MINORS.some((minor) => version === `3.${minor}`)) unsupported.add(version);
    else if (state === "ready") return path;
    else {
      withoutVenv ??= new ToolError(
        `Python ${version} at ${program} cannot make environments: its venv or ensurepip module is missing.`,
        `Install it (on Debian and Ubuntu, the package python${version}-venv), or put uv on the PATH, which needs no root.`,
      );
    }
  }
  const seen = unsupported.size > 0 ? `only ${[...unsupported].join(" and ")}` : "none";
  return (
    withoutVenv ??
    new ToolError(
      `Spark needs ${INSTALL_PYTHON}, and the PATH has ${seen}.`,
      `Install ${INSTALL_PYTHON}, or put uv or micromamba on the PATH: either fetches one, and needs no root.`,
    )
  );
}

const condaPython: Tool<string> = {
  title: `Python ${FALLBACK_PYTHON}`,
  folder: `python-${FALLBACK_PYTHON}`,
  find: (folder) => [condaProgram(folder, `python${FALLBACK_PYTHON}`)].find(isProgram),
  install: (folder, report) =>
    installFromConda({ folder, spec: `python=${FALLBACK_PYTHON}`, otherwise: `install ${INSTALL_PYTHON}` }, report),
};
