/** Receives one line of progress at a time. */
export type Report = (message: string) => void;

/** A tool is missing or could not be installed. `fix` tells the user what to do about it. */
export class ToolError extends Error {
  override readonly name = "ToolError";

  constructor(
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}
