import { commonType } from "./coercion";
import type { Inferred } from "./data-type";

export interface Argument {
  type: Inferred;
  /** Only for a literal. */
  value?: string | undefined;
  /** The name that it would have as a field of a struct. */
  name?: string | undefined;
}

/** The type of a call. A lambda counts as an argument of its body's type. */
export type Rule = (args: readonly Argument[]) => Inferred;

/** Each key holds the names, apart by spaces, of the functions that share its rule. */
export function byName<T>(groups: Readonly<Record<string, T>>): Map<string, T> {
  return new Map(
    Object.entries(groups).flatMap(([names, rule]) =>
      names
        .trim()
        .split(/\s+/)
        .map((name) => [name, rule] as const),
    ),
  );
}

export function typesOf(args: readonly Argument[]): Inferred[] {
  return args.map((argument) => argument.type);
}

export function integerValue(argument: Argument | undefined): number | undefined {
  return argument?.type?.kind === "int" && argument.value !== undefined ? Number(argument.value) : undefined;
}

export const common: Rule = (args) => commonType(typesOf(args));
export const first: Rule = ([argument]) => argument?.type;
