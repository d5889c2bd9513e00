import { warningAt } from "../../config";
import { isPathFormat } from "../../standard/path-formats";
import { shown, UNKNOWN, unescaped, type Excerpt } from "../excerpt";
import type { Sightings } from "../sightings";
import { Phrase } from "./phrase";
import { readTableStatement, type Session } from "./tables";

const SCRIPT_WORD = /^(BEGIN|IF|ELSE|ELSEIF|WHILE|FOR|LOOP|REPEAT|CASE|WHEN)$/;
const OPENS_BLOCK = /^(BEGIN|ATOMIC|THEN|ELSE|DO|LOOP|REPEAT)$/;
const COMMAND = /^(OPTIMIZE|CREATE|ALTER|SET|MERGE|INSERT|COPY|VACUUM|EXECUTE)$/;
const TAKES_PATH = /^(OPTIMIZE|VACUUM|DESC(RIBE)? (DETAIL|HISTORY)|COPY INTO)$/;

/** SQL that was written as SQL, so that an open quote is a fault and not a piece of a longer text. */
export function readSqlCell(code: Excerpt, session: Session, sightings: Sightings): void {
  const sql = Phrase.of(code);
  readSql(sql, session, sightings);
  if (sql.tokens.at(-1)?.kind !== "unclosed") return;
  const message = "this quote or comment is never closed, so what follows it was not checked";
  sightings.findings.push(warningAt(sql.slice(-1).location, "code-not-checked", message, "Close it."));
}

export function readSql(sql: Phrase, session: Session, sightings: Sightings): void {
  for (const statement of sql.statements()) {
    readNames(statement, sightings);
    readCommand(withoutScript(statement), session, sightings);
  }
}

/** Calls and paths, which may stand anywhere in a statement or an expression. */
export function readNames(sql: Phrase, sightings: Sightings): void {
  for (const [at, { kind }] of sql.tokens.entries()) {
    if (kind !== "word" && kind !== "quoted-name") continue;
    const name = sql.value(at);
    if (sql.word(at + 1) === "(") sightings.add("call", { name }, sql.slice(at, at + 1).location);
    const isQuoted = sql.word(at + 1) === "." && sql.tokens[at + 2]?.kind === "quoted-name";
    // `json.`a b`` may be a column of a table called `json`.
    const isPath = isQuoted && (sql.value(at + 2).includes("/") || sql.value(at + 2).includes(UNKNOWN));
    if (isPath && isPathFormat(name) && sql.word(at - 1) !== ".") {
      sightings.operation("address-by-path", `${name}.<path>`, sql.slice(at, at + 3).location);
    }
  }
}

/** The statement after `BEGIN` or `IF … THEN`. */
function withoutScript(sql: Phrase): Phrase {
  if (!SCRIPT_WORD.test(sql.word(0))) return sql;
  const start = sql.tokens.findIndex((_, at) => OPENS_BLOCK.test(sql.word(at - 1)) && COMMAND.test(sql.word(at)));
  return sql.slice(Math.max(0, start));
}

function readCommand(sql: Phrase, session: Session, sightings: Sightings): void {
  const command = sql.word(0);
  const sight = (action: "optimize" | "evolve-schema", words: string): void => {
    const at = sql.find(words);
    if (at < sql.length) sightings.operation(action, words, sql.slice(at, at + words.split(" ").length).location);
  };
  sight("optimize", command === "OPTIMIZE" ? command : "ZORDER BY");
  if (/^(MERGE|INSERT|WITH)$/.test(command)) sight("evolve-schema", "WITH SCHEMA EVOLUTION");

  const stringAt = sql.tokens.findIndex(({ kind }) => kind === "string");
  const lead = [0, 1, 2].flatMap((at) => (at < stringAt ? sql.word(at) : [])).join(" ");
  if (TAKES_PATH.test(lead)) {
    sightings.operation("address-by-path", `${lead} '<path>'`, sql.slice(stringAt, stringAt + 1).location);
  } else if (lead === "EXECUTE IMMEDIATE" && sql.word(3) !== "||") {
    const { start, end } = sql.slice(2, 3).span;
    readSql(Phrase.of(unescaped(sql.code.slice(start + 1, end - 1))), session, sightings);
  }

  if (command === "SET") readSetting(sql.slice(1), sightings);
  // `FORMAT_OPTIONS` only say how files are read.
  else if (command === "COPY") readOptions(sql.inside(sql.find("COPY_OPTIONS") + 1), sightings);
  else if (command === "INSERT") readOptions(sql.inside(sql.find("WITH (") + 1), sightings);
  else readTableStatement(sql, session, sightings);
}

function readOptions(list: Phrase, sightings: Sightings): void {
  for (const option of list.items()) readSetting(option, sightings);
}

function readSetting(sql: Phrase, sightings: Sightings): void {
  const equals = sql.find("=");
  if (equals === 0 || equals === sql.length) return;
  const name = shown(sql.name(0).join(".") || sql.value(0));
  const value = sql.slice(equals + 1);
  sightings.add("setting", { name, value: value.isOpen ? undefined : value.value(0) }, sql.slice(0, equals).location);
}
