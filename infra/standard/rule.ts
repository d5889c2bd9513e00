import type { SubjectKind, Subjects } from "./subjects";

/** The company's own values, which a stack may change. */
export interface RuleSettings {
  /** Absent in a program that does not use Medallion and gives the pack none. */
  readonly environment: string | undefined;
  readonly bucketPrefix: string;
}

export interface Violation {
  readonly message: string;
  /** Replaces the rule's own fix. */
  readonly fix?: string;
  /** Lowers an error rule to a warning for this one case. */
  readonly level?: "warning";
  /** The part of the subject at fault, so that `check` can point at its line. */
  readonly part?: { readonly key: string; readonly item?: string };
}

export type Checks = {
  readonly [Kind in SubjectKind]?: (subject: Subjects[Kind], settings: RuleSettings) => Violation[];
};

export interface Rule {
  /** Stable: findings and waivers quote it. */
  readonly id: string;
  readonly level: "error" | "warning";
  /** What the rule asks for. */
  readonly summary: string;
  readonly reason: string;
  readonly fix: string;
  readonly check: Checks;
}

export function applyRule<Kind extends SubjectKind>(
  rule: Rule,
  kind: Kind,
  subject: Subjects[Kind],
  settings: RuleSettings,
): Violation[] {
  return rule.check[kind]?.(subject, settings) ?? [];
}
