import { existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { errorAt, startOf, type Finding } from "./finding";
import { withIncludes } from "./includes";
import { Place } from "./place";
import { ProductFile } from "./product-file";
import { readSourceFile, SourceFile } from "./source-file";
import { PRODUCTION, readStack, stackFileName, type StackFile } from "./stack-file";
import { dayAt } from "./today";
import type { Tree } from "./tree";
import { parseYaml } from "./yaml-file";

export interface Project {
  readonly root: string;
  readonly stacks: readonly StackFile[];
  readonly productFiles: readonly ProductFile[];
  /** Faults that kept a file from being read at all. */
  readonly findings: readonly Finding[];
  /** The day on which it was read, which decides waivers and levels. */
  readonly today: string;
}

export const PROJECT_FILE = "Pulumi.yaml";

export function readProject(root: string, now = new Date()): Project {
  const stacks = readdirSync(root)
    .sort()
    .flatMap((file) => /^Pulumi\.([\w.-]+)\.yaml$/.exec(file)?.[1] ?? [])
    .map((name): StackFile => {
      const tree = readYaml(root, stackFileName(name));
      if ("kind" in tree) return withExtension(root, readStack(name, tree));
      return { name, settings: undefined, config: Place.ofText(new SourceFile(tree.file, "")), findings: [tree] };
    });

  const findings: Finding[] = [];
  const productFiles: ProductFile[] = [];
  const folder = path.join(root, "products");
  if (existsSync(folder) && statSync(folder).isDirectory()) {
    // Editors and macOS leave hidden copies beside a file.
    const names = readdirSync(folder).filter((file) => /^[^.].*\.ya?ml$/i.test(file));
    const read = names.sort().map((file) => {
      const name = `products/${file}`;
      const tree = readYaml(root, name);
      if (!("kind" in tree)) return { name, tree: undefined, files: [], findings: [tree] };
      return { name, ...withIncludes(root, tree, (other) => readYaml(root, other)) };
    });
    const included = new Set(read.flatMap(({ files }) => files));
    for (const { tree, files, findings: faults } of read.filter(({ name }) => !included.has(name))) {
      findings.push(...faults);
      // Without one of its files, a product would seem to have lost tables.
      if (tree && faults.length === 0) productFiles.push(new ProductFile(root, tree, files));
    }
  } else {
    const fix = "Create it beside Pulumi.yaml, with one YAML file for each product.";
    findings.push(errorAt(startOf(PROJECT_FILE), "unreadable-file", "the project has no `products` folder", fix));
  }
  return {
    root,
    stacks: stacks.map((stack) => withOwnEnvironment(stack, stacks)),
    productFiles,
    findings,
    today: dayAt(now),
  };
}

function withExtension(root: string, stack: StackFile): StackFile {
  if (stack.settings?.extend === undefined) return stack;
  const file = readSourceFile(root, stack.settings.extend, stack.config.at("medallion:extend").value);
  return file instanceof SourceFile ? stack : { ...stack, findings: [...stack.findings, file] };
}

/** What a disposable stack destroys must be its own. */
function withOwnEnvironment(stack: StackFile, all: readonly StackFile[]): StackFile {
  if (!stack.settings?.disposable) return stack;
  const { environment } = stack.settings;
  const sharer = all.find(({ settings }) => settings?.environment === environment && !settings.disposable);
  if (environment !== PRODUCTION && !sharer) return stack;
  const message = `a disposable stack can't have the environment code of ${sharer ? `stack \`${sharer.name}\`` : "production"}`;
  const fix = "Give it a `medallion:environment` of its own, such as your initials.";
  const finding = errorAt(stack.config.at("medallion:disposable").key, "data-protected", message, fix);
  return { ...stack, findings: [...stack.findings, finding] };
}

export function readYaml(root: string, name: string): Tree | Finding {
  const file = readSourceFile(root, name);
  return file instanceof SourceFile ? parseYaml(file) : file;
}
