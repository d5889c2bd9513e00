/** What other Pulumi programs may use. docs/pulumi.md has an example. */
export { checkProject, drawBlueprint } from "./blueprint";
export type * from "./blueprint/plans";
export { describeFindings, readProject, type Finding, type Project } from "./config";
export { deployBlueprint, deployProject, type Extension, type StackOutputs } from "./program";
export * from "./resources";
