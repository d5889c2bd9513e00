import { quartzFault } from "../cron";
import type { JobSubject } from "../resource-subjects";
import type { Rule, Violation } from "../rule";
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
      return schedule.kind === "invalid"
        ? [{ message: `\`${text}\` is no schedule: ${schedule.fault}`, binding: true }]
        : [];
    },
    job: ({ schedule, tasks }) => [
      ...(schedule ? checkSchedule(schedule) : []),
      ...tasks
        .filter((task) => task.runsAfterFailure)
        .map(({ key }) => ({ message: `task \`${key}\` may run after its input failed`, fix: "Remove its `runIf`." })),
    ],
  },
};

function checkSchedule({ quartz, timeZone }: NonNullable<JobSubject["schedule"]>): Violation[] {
  const fault = quartzFault(quartz);
  if (fault !== undefined) {
    const fix = "Write Quartz, with seconds first, such as `0 0 6 * * ?`.";
    return [{ message: `\`${quartz}\` is no schedule: ${fault}`, fix, binding: true }];
  }
  const fix = "Set `timezoneId`, for example to `America/Sao_Paulo`.";
  return timeZone?.trim() ? [] : [{ message: "the schedule has no time zone", fix, binding: true }];
}
