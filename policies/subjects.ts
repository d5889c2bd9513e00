/** Pulumi resources as the subjects of rules. Getters keep an input that is unknown from failing rules that ignore it. */
import type { ResourceValidationArgs } from "@pulumi/policy";
import { canonicalType } from "../infra/sql/types";
import type { ColumnSubject, SubjectKind, Subjects, Tags } from "../infra/standard";

type Props = ResourceValidationArgs["props"];
type Readers = { readonly [Kind in SubjectKind]?: (props: Props) => Subjects[Kind] | undefined };

/** A subject whose fields are read when a rule asks for them. */
function lazily<Subject extends object>(fields: { readonly [Key in keyof Subject]-?: () => Subject[Key] }): Subject {
  const getters = Object.entries<() => unknown>(fields).map(([key, get]) => [key, { get, enumerable: true }]);
  return Object.create(null, Object.fromEntries(getters));
}

function columnsOf(props: Props): ColumnSubject[] {
  return (props.columns ?? []).map((column: Props) =>
    lazily<ColumnSubject>({
      name: () => column.name,
      type: () => {
        const read = canonicalType(column.type ?? "");
        return read.ok ? read.type : undefined;
      },
      nullable: () => column.nullable ?? true,
    }),
  );
}

const bucket: Readers = {
  bucket: (props) => lazily({ name: () => props.bucket, tags: (): Tags => props.tags ?? {} }),
};

const isView = (props: Props): boolean => /VIEW/i.test(props.tableType ?? "");

const READERS: Readonly<Record<string, Readers>> = {
  "aws:s3/bucket:Bucket": bucket,
  "aws:s3/bucketV2:BucketV2": bucket,
  "databricks:index/job:Job": {
    job: (props) => lazily({ name: () => props.name, tags: (): Tags => props.tags ?? {} }),
  },
  "databricks:index/sqlEndpoint:SqlEndpoint": {
    warehouse: (props) =>
      lazily({
        tags: (): Tags => Object.fromEntries(props.tags?.customTags?.map((tag: Props) => [tag.key, tag.value]) ?? []),
      }),
  },
  "databricks:index/sqlTable:SqlTable": {
    view: (props) => (isView(props) ? lazily({ schema: () => props.schemaName, name: () => props.name }) : undefined),
    table: (props) =>
      isView(props)
        ? undefined
        : lazily({
            schema: () => props.schemaName,
            name: () => props.name ?? "",
            columns: () => columnsOf(props),
            clusterBy: () => props.clusterKeys ?? [],
            partitionedBy: () => props.partitions ?? [],
            format: () => (props.dataSourceFormat ?? "delta").toLowerCase(),
            properties: () => props.properties ?? {},
          }),
  },
  "medallion:index:Table": {
    table: (props) =>
      lazily({
        schema: () => props.schema,
        name: () => props.name,
        columns: () => columnsOf(props),
        clusterBy: () => props.clusterBy ?? [],
        partitionedBy: () => [],
        format: () => "delta",
        properties: () => props.properties ?? {},
      }),
  },
  "medallion:index:View": { view: (props) => lazily({ schema: () => props.schema, name: () => props.name }) },
};

export const RESOURCE_KINDS = ["bucket", "job", "table", "view", "warehouse"] as const satisfies readonly SubjectKind[];

export function kindsOf(type: string): SubjectKind[] {
  return RESOURCE_KINDS.filter((kind) => READERS[type]?.[kind]);
}

export function subjectOf<Kind extends SubjectKind>(
  type: string,
  kind: Kind,
  props: Props,
): Subjects[Kind] | undefined {
  return READERS[type]?.[kind]?.(props);
}
