import { existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { isMap, isPair, parseDocument, visit, type Scalar, type YAMLMap } from "yaml";
import type { Location } from "./finding";
import { readSourceFile, SourceFile } from "./source-file";

/** A preview or an update that a CI file starts with Pulumi itself. */
export interface PulumiRun {
  readonly command: string;
  readonly inAction: boolean;
  readonly loadsPack: boolean;
  readonly at: Location;
}

const WORKFLOWS = ".github/workflows";
const GITLAB = ".gitlab-ci.yml";
// A GitLab key that starts with a dot is a template, which scripts take in by alias or `!reference`.
const SCRIPT_KEY = /^(run|(before_|after_)?script|\..+)$/;
const COMMAND = /(?<![\w.-])pulumi(?:\s+-\S+(?:\s+[^\s-]\S*)??)*\s+(up|update|preview|pre)(?![\w-])(.*)/;

export function readPulumiRuns(root: string): PulumiRun[] {
  const folder = path.join(root, WORKFLOWS);
  const workflows = existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder).sort() : [];
  return [...workflows.filter((name) => /\.ya?ml$/i.test(name)).map((name) => `${WORKFLOWS}/${name}`), GITLAB]
    .map((name) => readSourceFile(root, name))
    .flatMap((file) => (file instanceof SourceFile && file.text.includes("pulumi") ? runsIn(file) : []));
}

/** CI services have tags and syntax of their own, so this takes what it can read, and leaves faults to them. */
function runsIn(file: SourceFile): PulumiRun[] {
  const runs: PulumiRun[] = [];
  visit(parseDocument(file.text, { uniqueKeys: false, prettyErrors: false }), {
    Map: (_, step) => void runs.push(...actionIn(step, file)),
    Scalar(role, scalar, ancestors) {
      const key = String(ancestors.findLast(isPair)?.key);
      if (role !== "key" && SCRIPT_KEY.test(key)) runs.push(...commandsIn(scalar, file));
    },
  });
  return runs;
}

function actionIn(step: YAMLMap, file: SourceFile): PulumiRun[] {
  const [uses, inputs] = [step.get("uses", true), step.get("with")];
  if (!/^pulumi\/actions(@|$)/i.test(String(uses?.value)) || !isMap(inputs)) return [];
  const command = String(inputs.get("command"));
  if (!/^(up|update|preview)$|\$\{\{/.test(command)) return [];
  const [start = 0, end = 0] = uses?.range ?? [];
  const loadsPack = String(inputs.get("policyPacks") ?? "").trim() !== "";
  return [{ command, inAction: true, loadsPack, at: file.locate(start, end - start) }];
}

function commandsIn({ value, range }: Scalar, file: SourceFile): PulumiRun[] {
  // Masks keep the text's length, so that a command's place among the mentions of `pulumi` can be counted.
  const blank = (text: string): string => " ".repeat(text.length);
  const written = String(value);
  const script = written.replace(/(?<=^|\s)#.*|\\\n|\$\{\{.*?\}\}/g, (text) =>
    text.startsWith("$") ? "x".repeat(text.length) : blank(text),
  );
  return Array.from(script.matchAll(/(?:[^\n;&|]|(?<=>)&)+/g)).flatMap((statement) => {
    const found = /^\s*(echo|printf)\s(?!.*\$\()/.test(statement[0]) ? null : COMMAND.exec(statement[0]);
    if (!found) return [];
    const earlier = written.slice(0, statement.index + found.index).split("pulumi").length - 1;
    let offset = file.text.indexOf("pulumi", range?.[0]);
    for (let count = 0; count < earlier; count++) offset = file.text.indexOf("pulumi", offset + 1);
    const loadsPack = /\s--policy-pack(=|\s+)[^\s-]/.test(found[0]);
    return [{ command: found[1] ?? "", inAction: false, loadsPack, at: file.locate(offset, "pulumi".length) }];
  });
}
