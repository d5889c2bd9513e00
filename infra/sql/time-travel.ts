/** Databricks' short forms of time travel: `tb_x@v3`, and `tb_x@20240301090000000`. */
import { codeTokens, isName, type Token } from "./tokens";

const MOMENT = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d{3})$/;

/** The long form of the suffix that starts at `tokens[at]`, if one does. It is two tokens long. */
export function timeTravelAt(tokens: readonly Token[], at: number): string | undefined {
  const [table, sign, point] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!isName(table) || sign?.text !== "@" || table.end !== sign.start || point?.start !== sign.end) return undefined;
  if (/^v\d+$/i.test(point.text)) return `VERSION AS OF ${point.text.slice(1)}`;
  return MOMENT.test(point.text) ? point.text.replace(MOMENT, "TIMESTAMP AS OF '$1-$2-$3 $4:$5:$6.$7'") : undefined;
}

/** Open-source Spark knows only the long forms, which mean the same on Databricks. */
export function spellOutTimeTravel(sql: string): string {
  if (!sql.includes("@")) return sql;
  const tokens = codeTokens(sql);
  return tokens.reduceRight((text, { start }, at) => {
    const clause = timeTravelAt(tokens, at);
    return clause ? `${text.slice(0, start)} ${clause}${text.slice(tokens[at + 1]?.end)}` : text;
  }, sql);
}
