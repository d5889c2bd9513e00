import type { Branch } from "./sql-text";

/** How a source writes its values. */
export interface Notation {
  readonly decimal?: "." | ",";
  /** Date patterns or epoch units that are read besides ISO 8601. */
  readonly formats: readonly string[];
  /** The zone of values that carry none, unless it is the session's. */
  readonly zone?: string;
}

/** From trimmed text to one type. No part of it raises, whatever the text. */
export interface Conversion {
  /** Null unless the text means exactly one value of the type. */
  readonly value: string;
  /** Why the value is null: the first fault that applies, else `otherwise`. */
  readonly faults: readonly (readonly [condition: Branch[0], fault: Fault])[];
  readonly otherwise: Fault;
}

export interface Fault {
  /** Completes "<column>: …". It never quotes the value, so that reasons can be grouped and hold no personal data. */
  readonly cause: string;
  /** The edit that would make a source's value readable. */
  readonly fix: string;
}

export const NULLS_FIX = "if it stands for no value, list it under `nulls`";
