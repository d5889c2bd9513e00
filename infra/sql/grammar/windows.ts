import type { Expression, WindowSpecification } from "../syntax";
import type { Cursor } from "./cursor";
import { readExpression, readValue } from "./expressions";

/** What follows OVER, or AS in a WINDOW clause. */
export function readWindow(cursor: Cursor): WindowSpecification {
  if (!cursor.sees("(")) return { name: cursor.name(), expressions: [] };
  return cursor.inBrackets(() => {
    if (cursor.word(1) === ")" && !cursor.sees(")")) return { name: cursor.name(), expressions: [] };
    const takeBy = (...words: string[]): boolean => words.some((word) => cursor.take(word, "BY"));
    const partitions = takeBy("PARTITION", "DISTRIBUTE", "CLUSTER") ? cursor.list(readExpression) : [];
    const order = takeBy("ORDER", "SORT") ? readSortKeys(cursor) : [];
    if (cursor.takeAny("ROWS", "RANGE")) skipFrame(cursor);
    return { expressions: [...partitions, ...order] };
  });
}

export function readSortKeys(cursor: Cursor): Expression[] {
  return cursor.list(() => {
    const key = readExpression(cursor);
    cursor.takeAny("ASC", "DESC");
    if (cursor.take("NULLS")) cursor.expect("FIRST", "LAST");
    return key;
  });
}

/** A frame holds constants only, so nothing is kept of it. */
function skipFrame(cursor: Cursor): void {
  if (cursor.take("BETWEEN")) {
    skipBound(cursor);
    cursor.expect("AND");
  }
  skipBound(cursor);
}

function skipBound(cursor: Cursor): void {
  if (cursor.take("CURRENT", "ROW")) return;
  if (!cursor.take("UNBOUNDED")) readValue(cursor);
  cursor.expect("PRECEDING", "FOLLOWING");
}
