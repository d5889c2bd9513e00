import { matching } from "./schema-parts";

export const retention = matching(/^[1-9]\d{0,4} (day|year)s?$/, "days or years, such as `400 days` or `5 years`");

/** A year is rounded up, so that no file goes early. */
export function daysIn(period: string): number {
  return Math.ceil(Number.parseInt(period, 10) * (period.includes("year") ? 365.25 : 1));
}
