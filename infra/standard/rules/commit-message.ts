import { TICKET } from "../branches";
import type { Rule } from "../rule";

const TYPES = "feat|fix|docs|style|refactor|perf|test|build|ci|chore|revert";
const FORM = new RegExp(`^(${TYPES})\\(${TICKET}\\)!?: \\S`);

export const commitMessage: Rule = {
  id: "commit-message",
  level: "warning",
  summary:
    "A commit subject should read `{type}({JIRA-ID}): {summary}`, with any Conventional Commits type. " +
    "Merge commits are exempt.",
  reason: "The history then leads from each change to its ticket, and release notes can be made from it.",
  fix: `Reword it, as in \`feat(DATA-123): load orders\`. The types are ${TYPES.replaceAll("|", ", ")}.`,
  check: {
    commit: ({ id, subject, isMerge }) =>
      isMerge || FORM.test(subject)
        ? []
        : [{ message: `commit ${id} does not read \`{type}({JIRA-ID}): {summary}\`: ${subject.slice(0, 100)}` }],
  },
};
