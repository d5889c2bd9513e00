import { readSchedule } from "../../infra/standard";

test.each([
  ["hourly", "0 0 * * * ?"],
  ["Daily 06:05", "0 5 6 * * ?"],
  ["every 5 minutes", "0 0/5 * * * ?"],
  ["every 6 hours", "0 0 0/6 * * ?"],
  ["30 4 1 * *", "0 30 4 1 * ?"],
  ["0 6 * * 1-5", "0 0 6 ? * MON,TUE,WED,THU,FRI"],
  ["0 6 * * 0", "0 0 6 ? * SUN"],
  ["0 6 * * 7", "0 0 6 ? * SUN"],
  ["0 15 10 ? * 6L", "0 15 10 ? * 6L"],
])("`%s` is the Quartz expression `%s`", (text, quartz) => {
  expect(readSchedule(text)).toEqual({ kind: "cron", quartz });
});

test.each([
  ["daily 25:00", /no hour/],
  ["every 7 minutes", /evenly/],
  ["every 0 minutes", /evenly/],
  ["0 6 1 * 1", /both a day/],
  ["0 0 6 * * *", /exactly one/],
  ["0 6 30 2 *", /never run/],
  ["nightly", /known forms/],
])("`%s` is refused", (text, fault) => {
  expect(readSchedule(text)).toEqual({ kind: "invalid", fault: expect.stringMatching(fault) });
});
