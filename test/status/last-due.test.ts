import fc from "fast-check";
import { lastDue } from "../../infra/cli/status/last-due";

const SAO_PAULO = "America/Sao_Paulo";

test.each([
  ["today's, to the second", "0 0 6 * * ?", SAO_PAULO, "2024-03-15T09:00:00Z", "2024-03-15T09:00:00Z"],
  ["yesterday's, a second before", "0 0 6 * * ?", SAO_PAULO, "2024-03-15T08:59:59Z", "2024-03-14T09:00:00Z"],
  ["a fixed offset", "0 30 23 * * ?", "-03:00", "2024-03-15T02:45:00Z", "2024-03-15T02:30:00Z"],
  ["Friday's, on a Sunday", "0 0 6 ? * MON-FRI", "UTC", "2024-03-17T12:00:00Z", "2024-03-15T06:00:00Z"],
  ["1 is Sunday", "0 0 6 ? * 1", "UTC", "2024-03-15T12:00:00Z", "2024-03-10T06:00:00Z"],
  ["the last day", "0 0 6 L * ?", "UTC", "2024-03-15T12:00:00Z", "2024-02-29T06:00:00Z"],
  ["days before the last", "0 0 6 L-2 * ?", "UTC", "2024-03-15T12:00:00Z", "2024-02-27T06:00:00Z"],
  ["the last weekday", "0 0 6 LW * ?", "UTC", "2024-04-15T12:00:00Z", "2024-03-29T06:00:00Z"],
  ["a weekday near a Saturday the 1st", "0 0 6 1W * ?", "UTC", "2024-06-15T12:00:00Z", "2024-06-03T06:00:00Z"],
  ["the last Friday", "0 0 6 ? * 6L", "UTC", "2024-03-15T12:00:00Z", "2024-02-23T06:00:00Z"],
  ["the second Monday", "0 0 6 ? * MON#2", "UTC", "2024-03-30T12:00:00Z", "2024-03-11T06:00:00Z"],
  ["a leap day", "0 0 0 29 FEB ?", "UTC", "2027-12-31T00:00:00Z", "2024-02-29T00:00:00Z"],
  ["an hour that the clock skips", "0 30 0 * * ?", SAO_PAULO, "2018-11-04T12:00:00Z", "2018-11-03T03:30:00Z"],
  ["summer time", "0 0 6 * * ?", SAO_PAULO, "2018-11-04T12:00:00Z", "2018-11-04T08:00:00Z"],
  ["a year to come", "0 0 6 * * ? 2030", "UTC", "2024-03-15T12:00:00Z", undefined],
])("%s", (_, quartz, zone, until, due) => {
  expect(lastDue(quartz, zone, Date.parse(until))).toBe(due && Date.parse(due));
});

test("every few minutes is the instant cut to those minutes", () => {
  const instants = fc.integer({ min: Date.UTC(2020, 0), max: Date.UTC(2040, 0) });
  fc.assert(
    fc.property(fc.constantFrom(2, 5, 15, 30), instants, (minutes, until) => {
      expect(lastDue(`0 0/${minutes} * * * ?`, SAO_PAULO, until)).toBe(until - (until % (minutes * 60_000)));
    }),
    { seed: 6 },
  );
});
