import { datePatternFault } from "../../infra/blueprint/steps";

test.each([
  "dd/MM/yyyy",
  "yyyyMMddHHmmss",
  "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  "MM/dd/yyyy hh:mm a",
  "d 'de' MMM 'de' yyyy",
  "yyyy-DDD",
  "MM/yyyy",
  "epoch-millis",
])("%s is sound", (pattern) => expect(datePatternFault(pattern)).toBeUndefined());

test.each([
  ["%d/%m/%Y", "`%` codes"],
  ["DD/MM/YYYY", "write `yyyy`"],
  ["DD/MM/yyyy", "write `dd`"],
  ["dd/mm/yyyy", "a month is `MM`"],
  ["dd/mm/yyyy HH:mm", "a month is `MM`"],
  ["dd/MM/yyyy HH:MM", "minutes are `mm`"],
  ["dd/MM/yyyy HH:mm:SS", "seconds are `ss`"],
  ["dd/MM/yyyy hh:mm", "write `HH`"],
  ["yyyy-MM-ddTHH:mm", "quote text"],
  ["epoch-micros", "can't read"],
  ["MMddHHmm", "has no year"],
])("%s is refused: %s", (pattern, fix) => expect(datePatternFault(pattern)).toContain(fix));
