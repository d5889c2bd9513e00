/** The one door through which names and users' text enter SQL. */

export function quoteName(name: string): string {
  return "`" + name.replaceAll("`", "``") + "`";
}

export function quoteTable(table: { catalog: string; schema: string; name: string }): string {
  return [table.catalog, table.schema, table.name].map(quoteName).join(".");
}

export function quoteText(text: string): string {
  // Spark substitutes `${x}` even inside a literal; the escaped brace reads back as a plain one.
  return "'" + text.replace(/[\\']/g, "\\$&").replaceAll("${", "$\\{") + "'";
}
