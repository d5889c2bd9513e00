import { readQuery, type Span } from "../../infra/sql";
import { lookup } from "./corpus";

/** The query resolved against the corpus's tables, with the problems of both reading and resolving. */
export function understand(sql: string) {
  const query = readQuery(sql);
  const resolved = query.resolve(lookup);
  return { ...query, ...resolved, problems: [...query.problems, ...resolved.problems] };
}

export const mark = (sql: string, { start, end }: Span) =>
  `${sql.slice(0, start)}«${sql.slice(start, end)}»${sql.slice(end)}`;
