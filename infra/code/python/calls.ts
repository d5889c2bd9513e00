import type { Excerpt } from "../excerpt";
import type { Sightings } from "../sightings";
import { Phrase } from "../sql/phrase";
import { readNames, readSql } from "../sql/statements";
import type { Session } from "../sql/tables";
import { linksAfter, linksBefore, type Link } from "./chains";
import { callOf, keywordOf, parseCells, type Call, type Node } from "./syntax";
import { constantOf, textsOf } from "./texts";
import { Variables } from "./variables";

const TAKES_SQL_PIECES = /^(expr|selectExpr|where|filter|table|saveAsTable|insertInto|writeTo|toTable|forName)$/;
const WRITER = /^write(Stream|To)?$/;
const READER = /^read(Stream)?$/;
/** Only a writer has these, so they tell what a parameter holds. */
const WRITER_METHOD = /^(mode|outputMode|trigger|save|saveAsTable|insertInto|toTable|start)$/;
const TAKES_OPTIONS = /^(options|save|saveAsTable|start|toTable|parquet|orc|json|csv|to_delta|to_table)$/;
const DECLARES_TABLE = /^(table|materialized_view|create_(streaming_|streaming_live_|target_)?table)$/;
const OPTIMIZES = /^execute(Compaction|ZOrderBy)$/;

/** The Python cells of one file. */
export function readPython(cells: readonly Excerpt[], sightings: Sightings): void {
  const nodes = parseCells(cells);
  const reader = new CallReader(new Variables(nodes), sightings);
  for (const node of nodes) {
    const call = node.kind === "CallExpression" || node.kind === "Decorator" ? callOf(node) : undefined;
    if (call) reader.read(node, call);
  }
}

class CallReader {
  private readonly session: Session = { schema: undefined };

  constructor(
    private readonly variables: Variables,
    private readonly sightings: Sightings,
  ) {}

  read(node: Node, call: Call): void {
    const name = call.receiver ? call.name.text : this.variables.imported(call.name.text);
    const sight = (action: Parameters<Sightings["operation"]>[0]): void =>
      this.sightings.operation(action, name, call.name.location);
    const chain = (): Link[] => [...linksBefore(call, this.variables), { name, call }, ...linksAfter(node)];

    this.sightings.add("call", { name }, call.name.location);
    this.readSqlIn(name, call);
    if (name === "partitionedBy") sight("partition");
    else if (name === "partitionBy" && isPartitionedWrite(chain())) sight("partition");
    else if (name === "withSchemaEvolution") sight("evolve-schema");
    else if (name === "forPath" && call.receiver) sight("address-by-path");
    else if (/^(load|save|start)$/.test(name) && this.isDeltaPath(call, chain())) sight("address-by-path");
    else if (name === "optimize" || OPTIMIZES.test(name)) this.readOptimize(chain());
    else if (/^(option|set|config)$/.test(name) && !has(chain(), READER)) {
      const [key = keywordOf(call, "key"), value = keywordOf(call, "value")] = call.positional;
      this.readSetting(key, constantOf(key, this.variables), value);
    }
    if (DECLARES_TABLE.test(name) || (TAKES_OPTIONS.test(name) && !has(chain(), READER))) this.readOptions(call);
  }

  private readSqlIn(name: string, call: Call): void {
    const phrases = (nodes: readonly (Node | undefined)[]): Phrase[] =>
      nodes.flatMap((node) => (node ? textsOf(node, this.variables) : [])).map(Phrase.of);
    if (name === "sql") {
      for (const sql of phrases([call.positional[0] ?? keywordOf(call, "sqlQuery")])) {
        readSql(sql, this.session, this.sightings);
      }
    } else if (TAKES_SQL_PIECES.test(name)) for (const sql of phrases(call.positional)) readNames(sql, this.sightings);
  }

  /** Other libraries optimise too, so the chain must show that this is Delta's. It is one finding, at its first word. */
  private readOptimize(chain: readonly Link[]): void {
    if (!has(chain, OPTIMIZES) && !has(chain, /^(DeltaTable|forName|forPath)$/)) return;
    const word = chain.find(({ name }) => name === "optimize") ?? chain.find(({ name }) => OPTIMIZES.test(name));
    if (word?.call) this.sightings.operation("optimize", word.name, word.call.name.location);
  }

  /** On Databricks a read or write that names no format is Delta's. */
  private isDeltaPath(call: Call, chain: readonly Link[]): boolean {
    const argumentOf = (wanted: (link: Link) => boolean, index: number): Node | undefined =>
      chain.find(wanted)?.call?.positional[index];
    const isPathOption = (link: Link): boolean =>
      link.name === "option" && constantOf(link.call?.positional[0], this.variables) === "path";
    if (!(call.positional[0] ?? keywordOf(call, "path") ?? argumentOf(isPathOption, 1))) return false;
    const format = keywordOf(call, "format") ?? call.positional[1] ?? argumentOf(({ name }) => name === "format", 0);
    if (format) return constantOf(format, this.variables)?.toLowerCase() === "delta";
    return chain.some(({ name, call: called }) => !called && (WRITER.test(name) || READER.test(name)));
  }

  private readOptions(call: Call): void {
    const dictionaries = [...call.spread, ...[keywordOf(call, "spark_conf") ?? []].flat()]
      .flatMap((node) => (node.kind === "VariableName" ? this.variables.valuesOf(node) : node))
      .flatMap((node) => node ?? []);
    for (const [key, value] of [call, ...dictionaries.map(callOf)].flatMap((each) => each?.keywords ?? [])) {
      if (!/^(partitionBy|partition_cols)$/.test(key.text)) this.readSetting(key, key.text, value);
      else if (!/^(None|\[\s*\])$/.test(value.text)) this.sightings.operation("partition", key.text, key.location);
    }
    for (const { children } of dictionaries) {
      for (const [index, colon] of children.entries()) {
        const key = colon.kind === ":" ? children[index - 1] : undefined;
        this.readSetting(key, constantOf(key, this.variables), children[index + 1]);
      }
    }
  }

  private readSetting(key: Node | undefined, name: string | undefined, value: Node | undefined): void {
    if (!key || !value || name === undefined) return;
    this.sightings.add("setting", { name, value: constantOf(value, this.variables) }, key.location);
  }
}

function has(chain: readonly Link[], pattern: RegExp): boolean {
  return chain.some(({ name }) => pattern.test(name));
}

/** A window and an RDD have a `partitionBy` too. */
function isPartitionedWrite(chain: readonly Link[]): boolean {
  return (
    chain.some(({ name, call }) => WRITER.test(name) || (call && WRITER_METHOD.test(name))) && !has(chain, /^rdd$/)
  );
}
