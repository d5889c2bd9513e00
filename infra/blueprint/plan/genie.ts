import { createHash } from "node:crypto";
import type { GeniePlan } from "../plans";
import { oneLevelEach, sortedBy, type PlanContext } from "./context";

const MOST_CHARACTERS = 25_000;
const MOST_EXAMPLES = 99;

export function planGenie(context: PlanContext, queries: Readonly<Record<string, string>>): GeniePlan | undefined {
  const { product, stack, catalog, review } = context;
  const { genie, description, owner } = product.spec;
  if (!genie) return undefined;

  const zone = `Dates and hours are in the time zone ${stack.timeZone}.\n`;
  const content = [...(genie.instructions ? [`${genie.instructions.trimEnd()}\n`] : []), zone];
  const examples = product.queries.flatMap(({ name, question }) =>
    question === undefined ? [] : [{ question: [question], sql: [queries[name] ?? ""] }],
  );
  const questions = (genie.questions ?? []).map((question) => ({ question: [question] }));
  const texts = [...content, ...examples.flatMap(({ sql }) => sql), ...(genie.questions ?? [])];
  if (examples.length > MOST_EXAMPLES || texts.some((text) => text.length > MOST_CHARACTERS)) {
    const message = `a Genie space takes ${MOST_EXAMPLES} queries with a question, and ${MOST_CHARACTERS} characters in one text`;
    review.error(product.place.at("genie").key, "invalid-value", message, "Shorten the instructions or the queries.");
  }

  const space = {
    version: 2,
    config: { sample_questions: withIds("question", questions) },
    data_sources: { tables: [...product.genieTables].sort().map((table) => ({ identifier: `${catalog}.${table}` })) },
    instructions: {
      text_instructions: withIds("text", [{ content }]),
      example_question_sqls: withIds("example", examples),
    },
  };
  return {
    title: genie.title ?? product.name,
    description: genie.description ?? description ?? "",
    // A folder for each catalog lets environments that share a workspace share a title.
    parentPath: `/Medallion/products/${catalog}`,
    serializedSpace: JSON.stringify(space),
    permissions: oneLevelEach([
      { group: stack.groups.deployers, level: "CAN_MANAGE" },
      { group: stack.groups.workspaceUsers, level: "CAN_RUN" },
      { group: owner, level: "CAN_RUN" },
    ]),
    reads: product.genieTables.map((table) => `${product.name}.${table}`).sort(),
  };
}

/** Genie wants ids that are unique across its lists, and each list sorted by them. */
function withIds<Item extends object>(list: string, items: readonly Item[]): (Item & { id: string })[] {
  const idOf = (item: Item): string =>
    createHash("sha256")
      .update(JSON.stringify([list, item]))
      .digest("hex")
      .slice(0, 32);
  const distinct = new Map(items.map((item) => [idOf(item), item]));
  return sortedBy(distinct, ([id]) => id).map(([id, item]) => ({ id, ...item }));
}
