import type { Rule } from "../rule";
import { onLayerTables, tableLabel } from "../tables";

// A job's name holds its table's, and is also the key of a task, which has at most 100 characters.
const MOST_CHARACTERS = 80;
const USABLE = new RegExp(`^[a-z0-9][a-z0-9_]{0,${MOST_CHARACTERS - 1}}$`);

export const tableName: Rule = {
  id: "table-name",
  level: "error",
  summary: "A loaded table is named `tb_{source}_{table}` and a derived one `tb_{name}`, in lower-case snake case.",
  reason: "A table keeps one name from bronze to silver, and that name says where its data comes from.",
  fix: "Start the name with `tb_`, or a view's with `vw_`, and use lower-case letters, digits and underscores.",
  check: {
    table: onLayerTables((table, layer) => {
      const [pattern, form] =
        layer === "bronze" ? [/^tb_[a-z0-9]+_\w+$/, "tb_{source}_{table}"] : [/^tb_[a-z0-9]\w*$/, "tb_{name}"];
      if (!pattern.test(table.name) || /[A-Z]/.test(table.name)) {
        return [
          {
            message: `${tableLabel(table)} is not named ${form} in lower case`,
            binding: table.generated && !USABLE.test(table.name),
          },
        ];
      }
      const message = `the name of ${tableLabel(table)} has over ${MOST_CHARACTERS} characters`;
      return table.name.length > MOST_CHARACTERS ? [{ message, fix: "Shorten it.", binding: table.generated }] : [];
    }),
  },
};
