/** How a resource that holds data is declared. */
export interface Protection {
  /** Only for a retired product or a disposable stack: lifts `protect`, and lets a deletion take the contents. */
  readonly destroyable?: boolean;
}

/** A provider reads `forceDestroy` from state, so it must be deployed before the deletion. */
export function protectionOf({ destroyable = false }: Protection): {
  protect: boolean;
  forceDestroy: true | undefined;
} {
  return { protect: !destroyable, forceDestroy: destroyable || undefined };
}
