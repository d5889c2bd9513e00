import type { Finding, Location, Place } from "../config";
import type { OperationSubject, SubjectKind, Subjects } from "../standard";

export interface Sighting<Kind extends SubjectKind = SubjectKind> {
  readonly kind: Kind;
  readonly subject: Subjects[Kind];
  readonly where: Place | Location;
}

/** What code does that rules may object to. Reading is done once; each stack then judges by its own levels. */
export class Sightings {
  readonly seen: Sighting[] = [];
  /** What could not be read. */
  readonly findings: Finding[] = [];

  add<Kind extends SubjectKind>(kind: Kind, subject: Subjects[Kind], where: Place | Location): void {
    this.seen.push({ kind, subject, where });
  }

  operation(action: OperationSubject["action"], written: string, where: Location): void {
    this.add("operation", { action, written }, where);
  }
}
