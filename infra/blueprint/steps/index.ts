export { bronzeStep } from "./bronze";
export { CONTROL_TABLES, type ControlTable } from "./control";
export { datePatternFault } from "./date-pattern";
export type * from "./inputs";
export { modelStep } from "./model";
export { silverStep } from "./silver";
export { entryNotebook, type BronzeStep, type ModelStep, type SilverStep, type Step } from "./step";
