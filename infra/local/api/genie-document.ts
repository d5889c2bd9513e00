/** A Genie space's `serialized_space`, version 2. */
import { z } from "zod";
import { invalid, parse, parseJson } from "../errors";

const MOST_TABLES = 30;
const MOST_INSTRUCTIONS = 100;

const texts = z.array(z.string().max(25_000)).max(10_000);
const id = z.string().regex(/^[0-9a-f]{32}$/, "must be 32 lower-case hexadecimal characters");
const identifier = z.string().regex(/^[^.]+\.[^.]+\.[^.]+$/, "must be catalog.schema.name");
const notes = texts.optional();
const flag = z.boolean().optional();

/** A list that must be sorted by a field, with no value twice. */
function sorted<Item extends Record<Key, string>, Key extends string>(
  key: Key,
  item: z.ZodType<Item>,
): z.ZodDefault<z.ZodArray<z.ZodType<Item>>> {
  const ascends = (items: Item[]): boolean =>
    items.slice(1).every((next, at) => Buffer.compare(Buffer.from(items[at]?.[key] ?? ""), Buffer.from(next[key])) < 0);
  return z.array(item).max(10_000).refine(ascends, `must be sorted by ${key}, with none repeated`).default([]);
}

const column = z.strictObject({
  column_name: z.string(),
  description: notes,
  synonyms: notes,
  exclude: flag,
  enable_format_assistance: flag,
  enable_entity_matching: flag,
});
const sources = sorted(
  "identifier",
  z.strictObject({ identifier, description: notes, column_configs: sorted("column_name", column) }),
);
const parameters = sorted("name", z.looseObject({ name: z.string() }));
const side = z.strictObject({ identifier, alias: z.string() });
const snippets = sorted("id", z.looseObject({ id, sql: texts }));
const answer = z.array(z.strictObject({ format: z.literal("SQL"), content: texts })).length(1);

const document = z.strictObject({
  version: z.literal(2),
  config: z.strictObject({ sample_questions: sorted("id", z.strictObject({ id, question: texts })) }).prefault({}),
  data_sources: z.strictObject({ tables: sources, metric_views: sources }).prefault({}),
  instructions: z
    .strictObject({
      text_instructions: z
        .array(z.strictObject({ id, content: texts }))
        .max(1)
        .default([]),
      example_question_sqls: sorted(
        "id",
        z.strictObject({ id, question: texts, sql: texts, usage_guidance: notes, parameters }),
      ),
      sql_functions: sorted("id", z.strictObject({ id, identifier })),
      join_specs: sorted(
        "id",
        z.strictObject({ id, left: side, right: side, sql: texts.length(2), comment: notes, instruction: notes }),
      ),
      sql_snippets: z.strictObject({ filters: snippets, expressions: snippets, measures: snippets }).prefault({}),
    })
    .prefault({}),
  benchmarks: z.strictObject({ questions: sorted("id", z.strictObject({ id, question: texts, answer })) }).prefault({}),
});

/** Refuses a document that Genie would, and returns the tables that it names. */
export function readSpaceDocument(text: string): string[] {
  const space = parse(document, parseJson(text, "serialized_space"), "serialized_space");
  const { sql_snippets: snippetLists, join_specs: joins, ...counted } = space.instructions;
  const instructions = Object.values(counted).flat();
  const questions = [...space.config.sample_questions, ...space.benchmarks.questions];
  for (const items of [questions, [...instructions, ...joins, ...Object.values(snippetLists).flat()]]) {
    if (new Set(items.map((item) => item.id)).size < items.length) throw invalid("An id in serialized_space repeats.");
  }
  const tables = Object.values(space.data_sources).flat();
  if (tables.length > MOST_TABLES || instructions.length > MOST_INSTRUCTIONS) {
    throw invalid(`A Genie space takes ${MOST_TABLES} tables and ${MOST_INSTRUCTIONS} instructions at most.`);
  }
  return tables.map((table) => table.identifier);
}
