/** What rules judge in a repository: hand-written code, branches and commits. */

export interface OperationSubject {
  readonly action: "optimize" | "evolve-schema" | "partition" | "address-by-path";
  /** The words or the method that do it, such as `ZORDER BY`. */
  readonly written: string;
}

/** An option of a write, or a Spark property. */
export interface SettingSubject {
  readonly name: string;
  /** Absent if it is only known when the code runs. */
  readonly value: string | undefined;
}

export interface RepositorySubjects {
  operation: OperationSubject;
  setting: SettingSubject;
  /** A call of a function, in SQL or Python. */
  call: { readonly name: string };
  branch: { readonly name: string };
  branchMerge: { readonly source: string; readonly target: string };
  /** A stack that is about to be deployed. A tag or a detached commit has no branch. */
  deployment: { readonly environment: string; readonly branch: string | undefined };
  commit: { readonly id: string; readonly subject: string; readonly isMerge: boolean };
}
