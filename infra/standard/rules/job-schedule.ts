import type { Rule } from "../rule";
import { readSchedule } from "../schedule";

export const jobSchedule: Rule = {
  id: "job-schedule",
  level: "error",
  summary:
    "A schedule is a valid Quartz expression with an explicit zone. A layer runs only after its inputs succeeded.",
  reason: "A schedule that is misread runs at the wrong hour or never, and nobody is told.",
  fix: "Write `manual`, `hourly`, `daily 06:00`, `every 5 minutes`, `on arrival`, `after <product>`, cron or Quartz.",
  check: {
    schedule: ({ text }) => {
      const schedule = readSchedule(text);
      return schedule.kind === "invalid" ? [{ message: `\`${text}\` is no schedule: ${schedule.fault}` }] : [];
    },
  },
};
