import type { z } from "zod";
import type { Workspace } from "../databricks";

export interface Session {
  /** Signs in at first use, so that a preview needs no credentials. */
  workspace(): Promise<Workspace>;
  /** Fires when the user interrupts the deployment. */
  readonly signal: AbortSignal;
}

/** One type of resource. Its state is its inputs. */
export interface Handler<State> {
  readonly schema: z.ZodType<State>;
  /** The inputs whose change makes it another object. */
  readonly identity: readonly string[];
  /** Throws a `Refusal` at preview if the change would lose data. */
  vet?(old: State, wanted: State): void;
  /** Adopts what exists, and returns its id. */
  create(wanted: State, session: Session): Promise<string>;
  /** The live object, or nothing if it is gone. */
  read(id: string, old: State, session: Session): Promise<State | undefined>;
  update(id: string, old: State, wanted: State, session: Session): Promise<void>;
  delete(id: string, old: State, session: Session): Promise<void>;
}

export class Refusal extends Error {
  /** The rule's id comes first, as in a policy's message. */
  constructor(rule: "schema-change-explicit" | "data-protected" | "names-unique", message: string) {
    super(`[${rule}] ${message}`);
  }
}
