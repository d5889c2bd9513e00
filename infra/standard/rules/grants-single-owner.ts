import { listNames } from "../../suggest";
import type { Rule } from "../rule";

export const grantsSingleOwner: Rule = {
  id: "grants-single-owner",
  level: "error",
  summary:
    "One `Grants` holds all the grants of a securable. Where there is none, each principal has at most one `Grant`.",
  reason: "Each such resource removes what the other gave, so access would depend on which was deployed last.",
  fix: "Put them into one resource.",
  note: "A grant made by hand on a securable with `Grants` is removed by the next `medallion up --refresh`.",
  check: {
    grantOwner: ({ securable, holder, others }) => {
      // A `Grant` gives way to a `Grants`, so that is where the finding goes.
      const rivals = others.filter((other) => other.holder === undefined || other.holder === holder);
      const names = listNames(rivals.map(({ resource }) => resource));
      return rivals.length > 0 ? [{ message: `the grants on \`${securable}\` are also held by ${names}` }] : [];
    },
  },
};
