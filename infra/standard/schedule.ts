import { quartzFault, unixToQuartz } from "./cron";

export type Schedule =
  | { readonly kind: "manual" }
  | { readonly kind: "cron"; readonly quartz: string }
  | { readonly kind: "arrival" }
  | { readonly kind: "after"; readonly product: string }
  | { readonly kind: "invalid"; readonly fault: string };

export function readSchedule(written: string): Schedule {
  const text = written.trim().toLowerCase().replace(/\s+/g, " ");
  if (text === "manual") return { kind: "manual" };
  if (text === "on arrival") return { kind: "arrival" };
  if (text === "hourly") return cron("0 0 * * * ?");

  const [, product] = /^after (\w+)$/.exec(text) ?? [];
  if (product) return { kind: "after", product };

  const [, hour, minute] = /^daily (?:at )?(\d\d?):(\d\d)$/.exec(text) ?? [];
  if (hour) return cron(`0 ${Number(minute)} ${Number(hour)} * * ?`);

  const [, count = "1", unit] = /^every (?:(\d+) )?(minute|hour)s?$/.exec(text) ?? [];
  if (unit) return every(Number(count), unit);

  const fields = text.split(" ").length;
  if (fields < 5) return { kind: "invalid", fault: "it has none of the known forms" };
  if (fields > 5) return cron(text.toUpperCase());
  const translated = unixToQuartz(text);
  return "fault" in translated ? { kind: "invalid", ...translated } : cron(translated.quartz);
}

function every(count: number, unit: string): Schedule {
  const [cycle, whole] = unit === "minute" ? [60, "an hour"] : [24, "a day"];
  // Cron starts counting again each hour or day, so any other gap would be uneven.
  if (cycle % count !== 0) return { kind: "invalid", fault: `${count} ${unit}s don't divide ${whole} evenly` };
  const step = count === cycle ? "0" : `0/${count}`;
  return cron(unit === "minute" ? `0 ${step} * * * ?` : `0 0 ${step} * * ?`);
}

function cron(quartz: string): Schedule {
  const fault = quartzFault(quartz);
  return fault === undefined ? { kind: "cron", quartz } : { kind: "invalid", fault };
}
