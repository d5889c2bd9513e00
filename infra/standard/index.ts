export { RULES } from "./all-rules";
export * from "./control-fields";
export * from "./layers";
export * from "./names";
export * from "./rule";
export * from "./schedule";
export * from "./spark-properties";
export type * from "./subjects";
