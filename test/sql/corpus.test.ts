// Whether the names and types are the right ones is for test/spark/test_sql_oracle.py to say.
import fc from "fast-check";
import { qualifyTables, resolveExpression, tokenize } from "../../infra/sql";
import { refused, tables, typed, unreadable, untyped } from "./corpus";
import { mark, understand } from "./reading";

test.each<string>(typed)("every type is inferred: %s", (sql) => {
  const { problems, complete, columns } = understand(sql);
  expect({ problems, complete }).toEqual({ problems: [], complete: true });
  expect(columns.filter(({ type }) => !type)).toEqual([]);
});

test.each<string>(untyped)("a type is left open, not guessed: %s", (sql) => {
  expect(understand(sql)).toMatchObject({ problems: [], complete: true, columns: [{ type: undefined }] });
});

test.each<string>(unreadable)("the grammar owns up: %s", (sql) => {
  expect(understand(sql)).toMatchObject({ unreadable: true, problems: [{ mayBeValid: true }] });
});

describe.each(["", "/* ação 🚕 */\r\n"])("after %j", (lead) => {
  test.each<{ rule: string; marked: string; sql: string }>(refused)("$rule, once: $marked", ({ rule, marked, sql }) => {
    const found = understand(lead + sql).problems.map((problem) => [problem.rule, mark(lead + sql, problem)]);
    expect(found).toEqual([[rule, lead + marked]]);
  });
});

test("letter case, comments and line breaks between tokens change no type", () => {
  for (const sql of typed as string[]) {
    const tokens = tokenize(sql);
    const respelt = tokens.map(({ kind, text, end }, at) => {
      const gap = tokens[at + 1]?.start === end ? "" : " -- from x\r\n\t/* ' */ ";
      return (kind === "word" ? text.toUpperCase() : text) + gap;
    });
    const typesOf = (text: string) => understand(text).columns.map(({ type }) => type?.toLowerCase());
    expect([sql, typesOf(respelt.join(""))]).toEqual([sql, typesOf(sql)]);
  }
});

test("mutated SQL ends in columns or in problems that lie inside the text", () => {
  const seeds = [...typed, ...unreadable].map((sql: string) => tokenize(sql).map(({ text }) => text));
  const words = [...new Set(seeds.flat()), ";", "'", "`", "/*", "${x}", ":p", "🚕", "\\", "constructor", "__proto__"];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.array(fc.constantFrom(...words), { maxLength: 2 }));
  const property = fc.property(fc.constantFrom(...seeds), fc.array(edit, { maxLength: 3 }), (seed, edits) => {
    const pieces = [...seed];
    for (const [at, removed, added] of edits) pieces.splice(at % (pieces.length + 1), removed, ...added);
    const sql = pieces.join(" ");
    const query = understand(sql);
    qualifyTables(sql, query, (parts) => `c.${parts.join(".")}`);
    const { problems } = resolveExpression(
      sql.replace(/^SELECT |FROM kinds$/g, (word) => " ".repeat(word.length)),
      tables.kinds,
    );
    return [...query.problems, ...problems].every(
      ({ start, end, message, fix }) =>
        start >= 0 && start <= end && end <= sql.length && fix !== "" && !message.includes("undefined"),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
