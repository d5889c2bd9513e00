// The cases of corpus.yaml. Plain JavaScript, since oracle-cases.js runs without a compiler.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { parse } = require("yaml");

const corpus = parse(readFileSync(join(__dirname, "corpus.yaml"), "utf8"));
const lines = (block) => block.trim().split("\n");
const columnsOf = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

const tables = Object.fromEntries(Object.entries(corpus.tables).map(([name, types]) => [name, columnsOf(types)]));

module.exports = {
  tables,
  lookup(parts) {
    const id = parts.join(".").toLowerCase();
    return Object.hasOwn(tables, id) ? { id, columns: tables[id] } : undefined;
  },
  typed: [
    ...lines(corpus.expressions).map((list) => `SELECT ${list} FROM kinds`),
    ...Object.values(corpus.queries).flatMap(lines),
  ],
  untyped: lines(corpus.untyped),
  unreadable: lines(corpus.unreadable),
  refused: Object.entries(corpus.refused).flatMap(([rule, block]) =>
    lines(block).map((marked) => ({ rule, marked, sql: marked.replace(/[«»]/g, "") })),
  ),
};
