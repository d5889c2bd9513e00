import { RunError } from "@pulumi/pulumi";

/** Ends the program with only this text. Pulumi takes most of a minute to print an ordinary error. */
export function refusal(message: string): RunError {
  const error = new RunError(message);
  error.stack = message;
  return error;
}
