export type Level = "error" | "warning";

/** A span in a project's file. The path is relative to the project, with `/`; lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

export interface Finding extends Location {
  readonly rule: string;
  readonly level: Level;
  readonly message: string;
  readonly fix: string;
  /** What a waiver would name, for an error that can be waived. */
  readonly object?: string;
}

export function errorAt(location: Location, rule: string, message: string, fix: string): Finding {
  return { rule, level: "error", ...location, message, fix };
}

export function warningAt(location: Location, rule: string, message: string, fix: string): Finding {
  return { ...errorAt(location, rule, message, fix), level: "warning" };
}

export function startOf(file: string): Location {
  return { file, line: 1, column: 1, length: 0 };
}

const GIT = "git:";

/** A branch or a commit, which is in no file. */
export function gitLocation(name: string): Location {
  return startOf(GIT + name);
}

export function isGitLocation({ file }: Location): boolean {
  return file.startsWith(GIT);
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some((finding) => finding.level === "error");
}

/** In file order and without repeats: each stack finds the same faults in the same products. */
export function tidyFindings(findings: readonly Finding[]): Finding[] {
  const distinct = new Map(
    findings.map((f) => [[f.file, f.line, f.column, f.rule, f.level, f.message, f.object].join("\n"), f]),
  );
  return [...distinct.values()].sort(
    (a, b) => (a.file < b.file ? -1 : a.file > b.file ? 1 : 0) || a.line - b.line || a.column - b.column,
  );
}
