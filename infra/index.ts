/** What other Pulumi programs may use. docs/deploying.md has an example. */
export { checkProject, drawBlueprint } from "./blueprint";
export type * from "./blueprint/plans";
export { describeFindings, readProject, type Finding, type Project } from "./config";
export { deployBlueprint, deployProject, type Extension, type StackOutputs } from "./program";
export * from "./resources";
