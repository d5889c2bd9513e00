import { existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { errorAt, startOf, type Finding } from "./finding";
import { Place } from "./place";
import { ProductFile } from "./product-file";
import { readSourceFile, SourceFile } from "./source-file";
import { readStack, stackFileName, type StackFile } from "./stack-file";
import type { Tree } from "./tree";
import { parseYaml } from "./yaml-file";

export interface Project {
  readonly root: string;
  readonly stacks: readonly StackFile[];
  readonly productFiles: readonly ProductFile[];
  /** Faults that kept a file from being read at all. */
  readonly findings: readonly Finding[];
}

export const PROJECT_FILE = "Pulumi.yaml";

export function readProject(root: string): Project {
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
    for (const name of readdirSync(folder)
      .sort()
      .filter((file) => /^[^.].*\.ya?ml$/i.test(file))) {
      const tree = readYaml(root, `products/${name}`);
      if ("kind" in tree) productFiles.push(new ProductFile(root, tree));
      else findings.push(tree);
    }
  } else {
    const fix = "Create it beside Pulumi.yaml, with one YAML file for each product.";
    findings.push(errorAt(startOf(PROJECT_FILE), "unreadable-file", "the project has no `products` folder", fix));
  }
  return { root, stacks, productFiles, findings };
}

function withExtension(root: string, stack: StackFile): StackFile {
  if (stack.settings?.extend === undefined) return stack;
  const file = readSourceFile(root, stack.settings.extend, stack.config.at("medallion:extend").value);
  return file instanceof SourceFile ? stack : { ...stack, findings: [...stack.findings, file] };
}

export function readYaml(root: string, name: string): Tree | Finding {
  const file = readSourceFile(root, name);
  return file instanceof SourceFile ? parseYaml(file) : file;
}
