/**
 * What rules judge. `check` makes subjects from product files and the policy pack from Pulumi resources, so each
 * rule is written once. In the pack, reading a value that is unknown at preview throws: read only what you need.
 */
import type { RepositorySubjects } from "./repository-subjects";

export interface ColumnSubject {
  readonly name: string;
  /** Canonical, where the type could be read. */
  readonly type: string | undefined;
  readonly nullable: boolean;
}

export interface TableSubject {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly ColumnSubject[];
  readonly clusterBy: readonly string[];
  readonly partitionedBy: readonly string[];
  readonly format: string;
  readonly properties: Readonly<Record<string, string>>;
}

export interface BucketSubject {
  /** Absent if AWS or Pulumi is left to make one up. */
  readonly name: string | undefined;
  readonly tags: Tags;
}

export interface JobSubject {
  readonly name: string | undefined;
  readonly tags: Tags;
}

export interface WarehouseSubject {
  readonly tags: Tags;
}

export interface ViewSubject {
  readonly schema: string;
  readonly name: string;
}

export interface ProductSubject {
  readonly name: string;
  readonly team: string;
  readonly owner: string;
  readonly tags: Tags;
  readonly spark: Readonly<Record<string, string>>;
}

export interface BusinessColumnSubject {
  readonly table: string;
  readonly name: string;
}

/** How a declared table tells its rows apart. */
export interface MergeSubject {
  readonly table: string;
  readonly key: readonly string[];
  readonly latestBy: readonly string[];
  readonly keepsDuplicates: boolean;
  readonly columns: readonly { readonly name: string; readonly type: string | undefined; readonly derived: boolean }[];
}

export interface ExpectationsSubject {
  readonly table: string;
  readonly checks: readonly { readonly name: string; readonly list: string }[];
}

/** One mention of a table in a product's SQL. */
export interface ReadSubject {
  /** The reading model, such as `gold.tb_x`. Absent for a query, which may read any schema. */
  readonly reader: string | undefined;
  readonly schema: string;
  /** The models from the reader back to itself, if this read closes a cycle. */
  readonly cycle?: readonly string[];
}

export interface TableReferenceSubject {
  readonly parts: readonly string[];
  /** The product whose catalog, in some environment, the first of three parts names. */
  readonly catalogOf?: string;
}

/** A name that an earlier declaration may already have taken. */
export interface ClaimSubject {
  readonly noun: string;
  readonly name: string;
  /** Where the earlier declaration is, if there is one. */
  readonly takenBy: string | undefined;
}

export interface ScheduleSubject {
  readonly text: string;
}

export interface GenieSourceSubject {
  readonly table: string;
  /** The product's silver and gold tables and views. */
  readonly curated: readonly string[];
}

export type Tags = Readonly<Record<string, string>>;

export interface Subjects extends RepositorySubjects {
  table: TableSubject;
  bucket: BucketSubject;
  job: JobSubject;
  warehouse: WarehouseSubject;
  view: ViewSubject;
  product: ProductSubject;
  businessColumn: BusinessColumnSubject;
  merge: MergeSubject;
  expectations: ExpectationsSubject;
  read: ReadSubject;
  tableReference: TableReferenceSubject;
  claim: ClaimSubject;
  schedule: ScheduleSubject;
  genieSource: GenieSourceSubject;
}

export type SubjectKind = keyof Subjects;
