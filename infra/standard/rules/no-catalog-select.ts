import type { Rule } from "../rule";

const REFUSED = ["SELECT", "ALL_PRIVILEGES", "MODIFY", "READ_VOLUME", "EXECUTE"];

export const noCatalogSelect: Rule = {
  id: "no-catalog-select",
  level: "error",
  exceptions: "none",
  summary: "Nobody is granted `SELECT`, `ALL_PRIVILEGES`, `MODIFY`, `READ_VOLUME` or `EXECUTE` on a catalog.",
  reason: "A catalog's grants reach all its schemas, `raw` and `control` included.",
  fix: "Grant it on the schemas that need it.",
  check: {
    grant: (grant) => {
      const refused = grant.on === "catalog" ? REFUSED.filter((privilege) => grant.privileges.includes(privilege)) : [];
      return refused.length > 0 ? [{ message: `${refused.join(", ")} is granted on a whole catalog` }] : [];
    },
  },
};
