import type { ProductPlan } from "../blueprint";
import { quoteName, spellOutTimeTravel, tokenize, type Token } from "../sql";
import { catalogName, STANDARD_SCHEMAS } from "../standard";
import { UsageError } from "./failures";
import type { OpenStack } from "./project";

const BEFORE_TABLE =
  /^(FROM|JOIN|TABLE|INTO|UPDATE|USING|DESC|DESCRIBE|HISTORY|DETAIL|EXTENDED|RESTORE|VACUUM|OPTIMIZE)$/i;

/** Turns `taxi.gold.tb_x` into this environment's name. It reads only tokens, so that any statement may be run. */
export function withCatalogNames(
  sql: string,
  { project, blueprint }: OpenStack,
  chosen: ProductPlan | undefined,
): string {
  const products = project.productFiles.map(({ place }) => place.at("product").text);
  const tokens = tokenize(sql).filter(({ kind }) => kind !== "comment");
  const isSchemaAt = (at: number): boolean =>
    STANDARD_SCHEMAS.some((schema) => schema === nameOf(tokens[at])) && tokens[at + 1]?.text === ".";
  const named = tokens.reduceRight((text, token, at) => {
    if (tokens[at - 1]?.text === ".") return text;
    const name = nameOf(token);
    if (name && products.includes(name) && tokens[at + 1]?.text === "." && isSchemaAt(at + 2)) {
      return text.slice(0, token.start) + quoteName(catalogName(name, blueprint.environment)) + text.slice(token.end);
    }
    // The warehouse would look in its default catalog, and might find somebody else's table.
    if (!chosen && isSchemaAt(at) && BEFORE_TABLE.test(tokens[at - 1]?.text ?? "")) {
      const table = `${name}.${nameOf(tokens[at + 2]) ?? ""}`;
      throw new UsageError(
        `\`${table}\` does not say whose table it is`,
        `Add \`--product\`, or write \`<product>.${table}\`.`,
      );
    }
    return text;
  }, sql);
  return spellOutTimeTravel(named);
}

function nameOf(token: Token | undefined): string | undefined {
  if (token?.kind === "quoted-name") return token.text.slice(1, -1).toLowerCase();
  return token?.kind === "word" ? token.text.toLowerCase() : undefined;
}
