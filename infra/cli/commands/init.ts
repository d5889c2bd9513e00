import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../package";
import { Failure } from "../failures";
import type { Invocation, Outcome } from "../invocation";

const TEMPLATE = path.join(packageRoot, "infra", "cli", "template");
const EDITOR_SETTINGS = ".vscode/settings.json";
const GITLAB_PIPELINE = ".gitlab-ci.yml";

// npm leaves dot files out of a package, so theirs have other names there.
const FILES: Readonly<Record<string, string>> = {
  "Pulumi.yaml": "Pulumi.yaml",
  "Pulumi.dev.yaml": "Pulumi.cloud.yaml",
  "Pulumi.prod.yaml": "Pulumi.cloud.yaml",
  "Pulumi.local.yaml": "Pulumi.local.yaml",
  "index.js": "index.js",
  "package.json": "package.json",
  "policies/PulumiPolicy.yaml": "policies/PulumiPolicy.yaml",
  "policies/index.js": "policies/index.js",
  "policies/package.json": "policies/package.json",
  "products/README.md": "products/README.md",
  ".gitignore": "gitignore",
  ".npmrc": "npmrc",
  [EDITOR_SETTINGS]: "vscode-settings.json",
  ".github/workflows/pull-request.yml": "ci/pull-request.yml",
  ".github/workflows/deploy.yml": "ci/deploy.yml",
  ".github/workflows/deploy-stack.yml": "ci/deploy-stack.yml",
  [GITLAB_PIPELINE]: "ci/gitlab-ci.yml",
  "scripts/choose-commit.js": "ci/choose-commit.js",
};
/** A repository may have these already; our lines are then added to them. */
const LISTS = [".gitignore", ".npmrc"];

export async function init({ root }: Invocation, directory = "."): Promise<Outcome> {
  const project = path.resolve(root, directory);
  if (existsSync(project) && !statSync(project).isDirectory())
    throw new Failure(`${project} is a file`, "Name a folder.");
  // Settings may hold comments, which adding to them would lose.
  const hasSettings = existsSync(path.join(project, EDITOR_SETTINGS));
  const hasPipeline = existsSync(path.join(project, GITLAB_PIPELINE));
  const templates = Object.entries(FILES).filter(
    ([file]) => !(file === EDITOR_SETTINGS && hasSettings) && !(file === GITLAB_PIPELINE && hasPipeline),
  );
  const files = templates.map(([file]) => file);
  const taken = files.filter((file) => !LISTS.includes(file) && existsSync(path.join(project, file)));
  if (taken.length > 0) {
    throw new Failure(`${project} already has ${taken.join(", ")}`, "Name a new folder. Nothing was written.");
  }
  for (const [file, template] of templates) {
    const target = path.join(project, file);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, addedTo(target, filled(template, file)), { flag: "a" });
  }
  const text = [
    `Started a project in ${project}. In that folder:`,
    "  1. Describe a product in products/<name>.yaml. products/README.md has one to copy.",
    "  2. medallion check",
    "  3. medallion up",
    hasSettings
      ? `${EDITOR_SETTINGS} was left as it is. products/README.md tells how to get completion in an editor.`
      : "After `npm install`, VS Code's YAML extension completes product and stack files.",
    `${hasPipeline ? `${GITLAB_PIPELINE} was left as it is. ` : ""}To set up CI, see ${path.join(packageRoot, "docs", "ci.md")}.`,
  ];
  return { json: { project, files }, text: text.join("\n") };
}

function filled(template: string, file: string): string {
  return readFileSync(path.join(TEMPLATE, template), "utf8")
    .replace('"@environment@"', file.includes("prod") ? "prd" : "dev")
    .replace('"@package@"', () => JSON.stringify(`file:${packageRoot}`));
}

function addedTo(target: string, text: string): string {
  if (!existsSync(target)) return text;
  const lines = readFileSync(target, "utf8").split(/\r?\n/);
  const missing = text.split("\n").filter((line) => line !== "" && !lines.includes(line));
  return (lines.at(-1) === "" ? "" : "\n") + missing.map((line) => `${line}\n`).join("");
}
