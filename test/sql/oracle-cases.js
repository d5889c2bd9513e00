// Prints, as JSON, what infra/sql makes of the corpus and of the products in the given folders.
// test/spark/test_sql_oracle.py holds it against Spark.
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { parse } = require("yaml");
const { qualifyTables, quoteName, readQuery, resolveExpression } = require("../../dist/infra/sql");
const { CONTROL_FIELDS, LAYER_CONTROL_FIELDS, loadedTableName } = require("../../dist/infra/standard");
const corpus = require("./corpus");

/** `views` are the temporary views that Spark needs for `sql`. */
function queryCase(sql, lookup) {
  const query = readQuery(sql);
  const { columns, problems } = query.resolve(lookup);
  const views = query.tables.map(({ parts }) => [parts.at(-1).toLowerCase(), lookup(parts)?.columns]);
  return {
    sql: qualifyTables(sql, query, (parts) => (parts.length > 1 ? quoteName(parts.at(-1)) : undefined)),
    views: Object.fromEntries(views),
    problems: [...query.problems, ...problems].map(({ message }) => message),
    columns: columns.map(({ name, type }) => ({ name: name ?? null, type: type ?? null })),
  };
}

function expressionCase(sql, columns) {
  const { type = null, problems } = resolveExpression(sql, columns);
  return {
    sql: `SELECT ${sql}\nFROM one_row`,
    views: { one_row: columns },
    problems: problems.map(({ message }) => message),
    columns: [{ name: null, type }],
  };
}

/** Read from the plain YAML, so that keys which this version refuses don't hide the SQL beside them. */
function* productCases(spec, folder, known) {
  const define = (name, columns) => known.set(`${spec.product}.${name}`, columns);
  const control = (layer) => LAYER_CONTROL_FIELDS[layer].map((name) => ({ name, type: CONTROL_FIELDS[name].type }));
  const lookup = (parts) => {
    const id = [spec.product, ...parts].slice(-3).join(".");
    return known.has(id) ? { id, columns: known.get(id) } : undefined;
  };

  for (const [declared, table] of Object.entries(spec.tables ?? {})) {
    const columns = Object.entries(table.columns).map(([name, column]) => {
      return { name, type: (column.type ?? column).replace(/ (required|pii)\b/g, "") };
    });
    define(`silver.${loadedTableName(...declared.split("."))}`, [...columns, ...control("silver")]);
    const values = Object.values(table.columns).flatMap((column) => [column.as ?? [], column.clean ?? []].flat());
    const conditions = Object.values({ ...table.expect, ...table.expectOrWarn, ...table.expectOrFail });
    for (const sql of [...values, ...conditions]) yield expressionCase(sql, columns);
  }
  for (const [name, { sql, file }] of Object.entries(spec.models ?? {})) {
    const model = queryCase(sql ?? readFileSync(join(folder, file), "utf8"), lookup);
    define(name, [...model.columns, ...(name.includes(".vw_") ? [] : control(name.split(".")[0]))]);
    yield model;
  }
  for (const { sql, when } of [...Object.values(spec.queries ?? {}), ...Object.values(spec.alerts ?? {})]) {
    const query = queryCase(sql, lookup);
    yield query;
    if (when) yield expressionCase(when, query.columns);
  }
}

function folderCases(folder) {
  const known = new Map();
  return readdirSync(folder)
    .filter((name) => name.endsWith(".yaml"))
    .flatMap((name) => [...productCases(parse(readFileSync(join(folder, name), "utf8")), folder, known)]);
}

const products = process.argv.slice(2).flatMap(folderCases);
const ofCorpus = (queries) => queries.map((sql) => queryCase(sql, corpus.lookup));
console.log(
  JSON.stringify({
    // An example that two folders share is judged once.
    products: [...new Map(products.map((entry) => [JSON.stringify(entry), entry])).values()],
    typed: ofCorpus(corpus.typed),
    untyped: ofCorpus(corpus.untyped),
    unreadable: corpus.unreadable.map((sql) => ({ sql, views: corpus.tables })),
    refused: corpus.refused.map(({ sql }) => ({ sql, views: corpus.tables })),
  }),
);
