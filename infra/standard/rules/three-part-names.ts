import { isPathFormat } from "../path-formats";
import type { Rule } from "../rule";

export const threePartNames: Rule = {
  id: "three-part-names",
  level: "error",
  summary: "Deployed SQL names tables as `catalog.schema.table`, never by path. Product files name no catalog.",
  reason: "A path goes round Unity Catalog's grants and lineage, and a fixed catalog makes `dev` read production.",
  fix: "Name the table: `silver.tb_x` in this product, or `other.silver.tb_x` in another.",
  check: {
    operation: ({ action, written }) => {
      const fix = "Name the table as `catalog.schema.table`.";
      return action === "address-by-path" ? [{ message: `\`${written}\` addresses a table by path`, fix }] : [];
    },
    tableReference: ({ parts, catalogOf }) => {
      if (parts.length === 2 && isPathFormat(parts[0] ?? ""))
        return [{ message: "a table is addressed by path", binding: true }];
      if (catalogOf === undefined) return [];
      const fix = `Write \`${[catalogOf, ...parts.slice(1)].join(".")}\`. Each stack turns it into its own catalog.`;
      return [{ message: `\`${parts[0]}\` is the catalog of one environment`, fix, binding: true }];
    },
  },
};
