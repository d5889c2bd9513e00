import type { Name, Pivot, Relation, Unpivot } from "../syntax";
import type { Cursor } from "./cursor";
import { readExpression } from "./expressions";
import { readOperand } from "./operands";
import { readItem } from "./select";

/** `(sum(x) FOR y IN (1, 2))` */
export function readPivot(cursor: Cursor, input: Relation): Pivot {
  return cursor.inBrackets(() => {
    const aggregates = cursor.list(readItem);
    cursor.expect("FOR");
    const by = readOperand(cursor);
    cursor.expect("IN");
    return { kind: "pivot", input, aggregates, by, values: cursor.bracketedList(readItem) };
  });
}

/** `(x FOR y IN (a, b))` */
export function readUnpivot(cursor: Cursor, input: Relation): Unpivot {
  if (cursor.takeAny("INCLUDE", "EXCLUDE")) cursor.expect("NULLS");
  return cursor.inBrackets(() => {
    const values: Name[] = cursor.sees("(") ? cursor.nameList() : [cursor.name()];
    cursor.expect("FOR");
    const label = cursor.name();
    cursor.expect("IN");
    const groups = cursor.bracketedList(() => {
      const group = cursor.sees("(") ? cursor.bracketedList(readExpression) : [readOperand(cursor)];
      if (cursor.take("AS") || !/^[,)]$/.test(cursor.word())) cursor.name();
      return group;
    });
    return { kind: "unpivot", input, label, values, groups };
  });
}
