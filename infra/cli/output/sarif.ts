import type { Finding } from "../../config";
import { packageVersion } from "../../package";
import { RULES } from "../../standard";

/** A SARIF 2.1.0 log. */
export function sarifLog(findings: readonly Finding[]): object {
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  const driver = { name: "Medallion", version: packageVersion(), rules: ids.map(describeRule) };
  const results = findings.map(({ rule, level, file, line, column, length, message, fix }) => ({
    ruleId: rule,
    ruleIndex: ids.indexOf(rule),
    level,
    message: { text: plainText(`${message}. ${fix}`) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: file.split("/").map(encodeSegment).join("/"), uriBaseId: "%SRCROOT%" },
          region: { startLine: line, startColumn: column, endColumn: column + length },
        },
      },
    ],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver }, columnKind: "utf16CodeUnits", results }],
  };
}

/** Faults such as `yaml-syntax` belong to no rule of the standard, and have only their id. */
function describeRule(id: string): object {
  const rule = RULES.find((candidate) => candidate.id === id);
  if (!rule) return { id };
  const text = (words: string): object => ({ text: plainText(words) });
  return { id, shortDescription: text(rule.summary), fullDescription: text(rule.reason), help: text(rule.fix) };
}

/** SARIF reads `{0}` as a placeholder and `[a](b)` as a link. */
function plainText(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&");
}

function encodeSegment(segment: string): string {
  // The round trip mends half a surrogate pair, on which the encoder would throw.
  return encodeURIComponent(Buffer.from(segment).toString());
}
