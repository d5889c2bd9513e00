/** What the rules on grants share. */
import type { AccessSubject, Holder } from "./resource-subjects";
import type { RuleSettings } from "./rule";

/** A privilege as the API spells it. The provider also takes lower case and spaces. */
export function plainPrivilege(written: string): string {
  const plain = written
    .trim()
    .toUpperCase()
    .replace(/[\s_-]+/g, "_");
  return plain === "ALL" ? "ALL_PRIVILEGES" : plain;
}

/** With `MANAGE`, a holder can grant itself any other. */
export function writesIn(privileges: readonly string[]): string[] {
  return privileges.filter((privilege) =>
    /^(ALL_PRIVILEGES|MODIFY|MANAGE|REFRESH|(CREATE|WRITE)(_.*)?)$/.test(privilege),
  );
}

/** All but the deployers and the product's jobs. Where its principal is not known, any may be the one. */
export function outsiders({ holders, jobPrincipal }: AccessSubject, { groups }: RuleSettings): Holder[] {
  return holders.filter(({ name, isServicePrincipal }) =>
    isServicePrincipal ? name !== (jobPrincipal ?? name) : name !== groups.deployers,
  );
}

export function schemaOf({ name }: AccessSubject): string | undefined {
  return name.split(".")[1];
}
