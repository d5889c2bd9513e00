/** When a Quartz schedule last fired. */
import { quartzNumbers } from "../../standard/cron";

const DAY = 86_400_000;
// Enough for the 29th of February.
const DAYS_SEARCHED = 8 * 366;
const FIELD = { second: 0, minute: 1, hour: 2, day: 3, month: 4, weekday: 5, year: 6 };

/** The latest instant, no later than `until`, that the expression names on the zone's clock. */
export function lastDue(quartz: string, zone: string, until: number): number | undefined {
  const fields = quartz.trim().toUpperCase().split(/\s+/);
  const descending = (index: number): number[] => quartzNumbers(fields[index] ?? "*", index).sort((a, b) => b - a);
  const times = descending(FIELD.hour).flatMap((hour) =>
    descending(FIELD.minute).flatMap((minute) =>
      descending(FIELD.second).map((second) => 1000 * (3600 * hour + 60 * minute + second)),
    ),
  );
  const [months, years] = [descending(FIELD.month), descending(FIELD.year)];
  const offsetAt = offsetsOf(zone);
  // Clock readings are held as the UTC instants that read the same.
  const reading = until + offsetAt(until);
  for (let back = 0; back < DAYS_SEARCHED; back++) {
    const midnight = (Math.floor(reading / DAY) - back) * DAY;
    const date = new Date(midnight);
    if (!years.includes(date.getUTCFullYear()) || !months.includes(date.getUTCMonth() + 1)) continue;
    if (!fitsDay(fields[FIELD.day] ?? "?", date) || !fitsWeekday(fields[FIELD.weekday] ?? "?", date)) continue;
    for (const time of times.filter((each) => midnight + each <= reading)) {
      // Of an hour that comes twice, the first. One that the clock skips has no instant.
      const named = midnight + time;
      const instant = [named - DAY, named + DAY]
        .map((near) => named - offsetAt(near))
        .find((each) => each + offsetAt(each) === named);
      if (instant !== undefined) return instant;
    }
  }
  return undefined;
}

function fitsDay(value: string, date: Date): boolean {
  const [day, last] = [date.getUTCDate(), daysInMonth(date)];
  const [, before] = /^L(?:-(\d+))?$/.exec(value) ?? [];
  if (value === "L" || before !== undefined) return day === last - Number(before ?? 0);
  if (value.endsWith("W")) return day === nearestWeekday(value === "LW" ? last : parseInt(value, 10), date);
  return value === "?" || quartzNumbers(value, FIELD.day).includes(day);
}

/** It never leaves the month. */
function nearestWeekday(day: number, month: Date): number | undefined {
  const last = daysInMonth(month);
  if (day > last) return undefined;
  const weekday = new Date(Date.UTC(month.getUTCFullYear(), month.getUTCMonth(), day)).getUTCDay();
  if (weekday === 6) return day === 1 ? 3 : day - 1;
  if (weekday === 0) return day === last ? day - 2 : day + 1;
  return day;
}

function fitsWeekday(value: string, date: Date): boolean {
  if (value === "?") return true;
  const [, days = "", last, nth] = /^(.+?)(?:(L)|#(\d))?$/.exec(value === "L" ? "SAT" : value) ?? [];
  if (!quartzNumbers(days, FIELD.weekday).includes(date.getUTCDay() + 1)) return false;
  if (last) return date.getUTCDate() + 7 > daysInMonth(date);
  return nth === undefined || Math.ceil(date.getUTCDate() / 7) === Number(nth);
}

function daysInMonth(date: Date): number {
  return new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate();
}

/** Node 20's Intl takes no fixed offset for a zone. */
function offsetsOf(zone: string): (instant: number) => number {
  if (/^[+-]/.test(zone)) return () => offsetIn(zone);
  const format = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  return (instant) => offsetIn(format.format(instant));
}

function offsetIn(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?$/.exec(text) ?? [];
  return (sign === "-" ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
}
