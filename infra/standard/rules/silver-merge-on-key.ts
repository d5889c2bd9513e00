import { suggest } from "../../suggest";
import type { Rule, Violation } from "../rule";
import type { MergeSubject } from "../subjects";

export const silverMergeOnKey: Rule = {
  id: "silver-merge-on-key",
  level: "error",
  exceptions: "none",
  summary: "Silver holds one row for each `key`: the greatest by `latestBy`, or else the last one loaded.",
  reason: "A key that can't be compared, or an order without a key, would keep an arbitrary row.",
  fix: "Name columns of the table that are read from the source.",
  check: {
    merge: (table) => {
      const violations = [...checkColumns(table, "key"), ...checkColumns(table, "latestBy")];
      if (table.key.length === 0 && table.latestBy.length > 0) {
        const message = `\`${table.table}\` has \`latestBy\` but no \`key\``;
        violations.push({ message, fix: "Add the `key` whose latest row is kept.", part: { key: "latestBy" } });
      }
      if (table.key.length > 0 && table.keepsDuplicates) {
        const message = `\`${table.table}\` has a \`key\`, so it can't keep duplicates`;
        violations.push({ message, fix: "Remove `key` or `duplicates`.", part: { key: "duplicates" } });
      }
      return violations;
    },
  },
};

function checkColumns(table: MergeSubject, key: "key" | "latestBy"): Violation[] {
  return table[key].flatMap((name, index): Violation[] => {
    const part = { key, item: name };
    const column = table.columns.find((candidate) => candidate.name === name);
    if (!column) {
      const fix = suggest(
        name,
        table.columns.map((candidate) => candidate.name),
        "columns",
      );
      return [{ message: `\`${table.table}\` has no column \`${name}\` for its \`${key}\``, fix, part }];
    }
    if (table[key].indexOf(name) < index)
      return [{ message: `\`${name}\` is named twice`, fix: "Name it once.", part }];
    if (column.derived) return [{ message: `\`${name}\` is derived with \`as\`, so it can't be in \`${key}\``, part }];
    const comparable = !/\b(map<|variant\b)/.test(column.type ?? "");
    return comparable ? [] : [{ message: `\`${name}\` is ${column.type}, whose values can't be compared`, part }];
  });
}
