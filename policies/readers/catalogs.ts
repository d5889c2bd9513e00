import { holdsOnlyCopies, type StoreSubject } from "../../infra/standard";
import { CATALOG, has, lazily, SCHEMA, VOLUME, type Props, type ReadersByType, type Resource } from "./resource";
import type { Member } from "./stack";

/** It mirrors another system or a share, which gives it its schemas. */
export function isForeignCatalog(props: Props): boolean {
  return has(props, "connectionName") || has(props, "shareName");
}

function storeOf(noun: string, { props, opts }: Resource): StoreSubject {
  return lazily({ noun: () => noun, protect: () => opts.protect, forceDestroy: () => props.forceDestroy === true });
}

export const CATALOG_READERS: ReadersByType = {
  [CATALOG]: {
    catalog: ({ props, name }) => (isForeignCatalog(props) ? undefined : { name: props.name ?? `${name}-<random>` }),
    store: (resource) => (isForeignCatalog(resource.props) ? undefined : storeOf("catalog", resource)),
  },
  [SCHEMA]: {
    schema: ({ props, name }) =>
      lazily({ catalog: () => props.catalogName, name: () => props.name ?? `${name}-<random>` }),
    store: (resource) => storeOf("schema", resource),
  },
  [VOLUME]: {
    volume: ({ props, name }) =>
      lazily({
        catalog: () => props.catalogName,
        schema: () => props.schemaName,
        name: () => props.name ?? name,
        url: () => (props.volumeType === "EXTERNAL" ? props.storageLocation : undefined),
      }),
    // Deleting an external volume leaves its files.
    store: (resource) => {
      const { volumeType, schemaName: schema, name } = resource.props;
      return volumeType === "EXTERNAL" || holdsOnlyCopies({ schema, name }) ? undefined : storeOf("volume", resource);
    },
  },
};

export function catalogSchemas(catalog: Member): { name: string; schemas: string[] } | undefined {
  if (isForeignCatalog(catalog.props)) return undefined;
  const own = catalog.stack.ofType(SCHEMA).filter((schema) => schema.pointsAt("catalogName", catalog));
  return { name: catalog.fullName, schemas: own.map(({ props }) => String(props.name).toLowerCase()) };
}
