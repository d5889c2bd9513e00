import { SCHEMAS_ON_REQUEST } from "../layers";
import { outsiders, schemaOf } from "../privileges";
import type { Rule } from "../rule";

const RESTRICTED: readonly string[] = ["raw", "control", ...SCHEMAS_ON_REQUEST];

export const restrictedAccessTicketed: Rule = {
  id: "restricted-access-ticketed",
  level: "error",
  exceptions: "none",
  summary:
    "Only the deployers and the product's service principal are granted `raw`, `control`, `sandbox` or `temp`, " +
    "or anything in them.",
  reason: "Those schemas hold records as they came, rejected ones included, which nobody has cleared for reading.",
  fix: "Remove the grant, and let them read bronze, silver or gold.",
  note: "The standard allows others in with a ticket and an expiry date. This version has no way to declare one.",
  check: {
    access: (access, settings) =>
      RESTRICTED.includes(schemaOf(access) ?? "")
        ? outsiders(access, settings).map(({ name }) => ({ message: `\`${name}\` is granted \`${access.name}\`` }))
        : [],
  },
};
