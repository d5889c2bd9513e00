import path from "node:path";
import { ensureCached, type Tool } from "../../infra/tools/cache";
import { condaProgram, installFromConda } from "../../infra/tools/conda";
import { findProgram, isProgram, runStep } from "../../infra/tools/programs";

const VERSION = "1.7.12";
const BY_HAND = "put `actionlint` on the PATH";

const actionlint: Tool<string> = {
  title: "actionlint",
  folder: `actionlint-${VERSION}`,
  find: (folder) => [condaProgram(folder, "actionlint")].find(isProgram),
  install(folder, report) {
    if (findProgram("micromamba"))
      return installFromConda({ folder, spec: `actionlint=${VERSION}`, otherwise: BY_HAND }, report);
    const step = {
      doing: "Building actionlint",
      program: "go",
      args: ["install", `github.com/rhysd/actionlint/cmd/actionlint@v${VERSION}`],
      cwd: folder,
      env: { GOBIN: path.dirname(condaProgram(folder, "actionlint")) },
      fix: `Install micromamba or Go, or ${BY_HAND}.`,
    };
    return runStep(step, report);
  },
};

export async function ensureActionlint() {
  return findProgram("actionlint") ?? ensureCached(actionlint, (line) => process.stderr.write(`${line}\n`));
}
