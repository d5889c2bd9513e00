import { printable } from "../printable";
import { isGitLocation, type Finding } from "./finding";
import { readSourceFile, SourceFile } from "./source-file";

export type Paint = (part: "error" | "warning" | "frame" | "help", text: string) => string;

const WIDEST_EXCERPT = 160;

/** Each finding with its line of the file, the fault underlined, and the way out. */
export function describeFindings(root: string, findings: readonly Finding[], paint: Paint = (_, text) => text): string {
  const linesByFile = new Map<string, string[]>();
  const linesOf = (name: string): string[] => {
    const file = readSourceFile(root, name);
    return file instanceof SourceFile ? file.text.split("\n") : [];
  };
  return findings
    .map((finding) => {
      const lines = linesByFile.get(finding.file) ?? linesOf(finding.file);
      linesByFile.set(finding.file, lines);
      return describe(finding, lines[finding.line - 1], paint);
    })
    .join("\n\n");
}

function describe(finding: Finding, source: string | undefined, paint: Paint): string {
  const { level, rule, message, fix, file, line, column, length } = finding;
  const margin = " ".repeat(String(line).length);
  const start = (source?.length ?? 0) > WIDEST_EXCERPT ? Math.max(0, column - WIDEST_EXCERPT / 2) : 0;
  const excerpt = source?.slice(start, start + WIDEST_EXCERPT).replaceAll("\t", " ");
  const underline = " ".repeat(column - 1 - start) + "^".repeat(Math.max(1, Math.min(length, WIDEST_EXCERPT / 2)));
  return [
    `${paint(level, `${level}[${rule}]`)}: ${printable(message)}`,
    `${margin}${paint("frame", "-->")} ${printable(isGitLocation(finding) ? file : `${file}:${line}:${column}`)}`,
    ...(excerpt?.trim()
      ? [
          `${paint("frame", `${line} |`)} ${printable(excerpt)}`,
          `${margin} ${paint("frame", "|")} ${paint(level, underline)}`,
        ]
      : []),
    `${paint("help", "help")}: ${printable(fix)}`,
    ...(finding.object === undefined
      ? []
      : [`${paint("help", "note")}: a waiver would name \`object: ${printable(finding.object)}\``]),
  ].join("\n");
}
