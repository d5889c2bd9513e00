import { errorAt, type Finding, type Location, type Place } from "../config";
import { applyRule, RULES } from "../standard";
import type { RuleSettings, SubjectKind, Subjects, Violation } from "../standard";

/** Gathers the findings on one stack. */
export class Review {
  readonly findings: Finding[] = [];
  private readonly errors = new Set<string>();

  constructor(private readonly settings: RuleSettings) {}

  error(location: Location, rule: string, message: string, fix: string): void {
    this.add(errorAt(location, rule, message, fix));
  }

  add(finding: Finding): void {
    // One line makes a bronze and a silver table, or two buckets, but it is one mistake.
    const key = [finding.rule, finding.file, finding.line, finding.column].join("\n");
    if (finding.level === "error") {
      if (this.errors.has(key)) return;
      this.errors.add(key);
    }
    this.findings.push(finding);
  }

  /** Holds a subject against the standard, and tells whether no rule objected. */
  judge<Kind extends SubjectKind>(kind: Kind, subject: Subjects[Kind], where: Place | Location): boolean {
    let passed = true;
    for (const rule of RULES) {
      for (const violation of applyRule(rule, kind, subject, this.settings)) {
        const level = violation.level ?? rule.level;
        const location = "line" in where ? where : locatePart(where, violation.part);
        this.add({ rule: rule.id, level, ...location, message: violation.message, fix: violation.fix ?? rule.fix });
        passed &&= level !== "error";
      }
    }
    return passed;
  }
}

export function locatePart(place: Place, part: Violation["part"]): Location {
  if (!part) return place.key;
  const holder = place.at(part.key);
  return (part.item === undefined ? undefined : findItem(holder, part.item)) ?? holder.key;
}

/** A name among a map's keys, a list's items or the values under a map, in any letter case. */
function findItem(place: Place, item: string): Location | undefined {
  const { tree } = place;
  if (tree?.kind === "scalar") return tree.text.toLowerCase() === item.toLowerCase() ? place.value : undefined;
  if (tree?.kind === "map" && tree.entries.has(item)) return place.at(item).key;
  const steps = tree?.kind === "map" ? [...tree.entries.keys()] : (tree?.items.map((_, index) => index) ?? []);
  return steps.map((step) => findItem(place.at(step), item)).find(Boolean);
}
