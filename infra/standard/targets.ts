import type { SubjectKind, Subjects } from "./subjects";

/** The object of a finding, as waivers may name it. The first name is the one to suggest. */
export interface Target {
  readonly names: readonly string[];
  /** Absent if it belongs to no product. */
  readonly product?: string;
}

type Namers = { readonly [Kind in SubjectKind]?: (subject: Subjects[Kind]) => string | undefined };

const inProduct = ({ schema, name }: { schema: string; name: string }): string => `${schema}.${name}`;

const NAMERS: Namers = {
  table: inProduct,
  view: inProduct,
  job: ({ name }) => name,
  read: ({ reader }) => reader,
  genieSource: ({ table }) => table,
  merge: ({ table }) => table,
  expectations: ({ table }) => table,
  businessColumn: ({ table, name }) => `${table}.${name}`,
  branch: ({ name }) => name,
  branchMerge: ({ source }) => source,
  commit: ({ id }) => id,
};

/** What a subject is called inside its product or repository, the same in every environment. */
export function localName<Kind extends SubjectKind>(kind: Kind, subject: Subjects[Kind]): string | undefined {
  return NAMERS[kind]?.(subject);
}
