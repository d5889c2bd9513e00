import { describeFindings, type Finding } from "../../config";
import { paint } from "./terminal";

const COLOURS = { error: "red", warning: "yellow", frame: "blue", help: "cyan" } as const;

export function findingsText(root: string, findings: readonly Finding[]): string {
  return describeFindings(root, findings, (part, text) => paint(["bold", COLOURS[part]], text));
}
