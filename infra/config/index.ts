export * from "./finding";
export { Place } from "./place";
export type { Product, ProductFile, Sql } from "./product-file";
export { productSchema } from "./product-schema";
export type { ChartSpec, ColumnSpec, GenieSpec, ModelSpec, ProductSpec, SourceSpec, TableSpec } from "./product-schema";
export { PROJECT_FILE, readProject, readYaml, type Project } from "./project";
export { daysIn, retention } from "./retention";
export { readSourceFile, SourceFile } from "./source-file";
export {
  LOCAL_STACK,
  PLACEHOLDER_RULE,
  PRODUCTION,
  stackFileName,
  type StackFile,
  type StackSettings,
} from "./stack-file";
export { stackSchema } from "./stack-schema";
export { toPlain, type Tree } from "./tree";
export { describeFindings } from "./finding-text";
export { readPulumiRuns } from "./ci-files";
export { dayAt } from "./today";
export { removeKey, setKey } from "./yaml-edit";
