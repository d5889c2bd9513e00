import { checkProject } from "../../blueprint";
import { hasErrors } from "../../config";
import type { Invocation, Outcome } from "../invocation";
import { findingsText } from "../output/findings";
import { count } from "../output/terminal";
import { openProject } from "../project";

export async function check({ root }: Invocation): Promise<Outcome> {
  const { findings, products, tables } = await checkProject(openProject(root));
  const errors = findings.filter(({ level }) => level === "error").length;
  const found = `${count(errors, "error")}, ${count(findings.length - errors, "warning")}`;
  const summary = `${found} in ${count(products, "product")}, ${count(tables, "table")}`;
  return {
    json: { findings, products, tables },
    text: [findingsText(root, findings), summary].filter(Boolean).join("\n\n"),
    failed: hasErrors(findings),
  };
}
