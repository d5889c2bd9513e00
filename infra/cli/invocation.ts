/** The options that every command takes. */
export interface Invocation {
  /** The project's folder, absolute. */
  readonly root: string;
  readonly json: boolean;
}

export interface StackInvocation extends Invocation {
  readonly stack: string;
}

/** What a command has to say. Only `main` prints it, so that with `--json` standard output is one value. */
export interface Outcome {
  readonly json: unknown;
  readonly text: string;
  readonly failed?: boolean;
}
