import { isName, keywordOf, unquote, type Token } from "./tokens";

/** They need no parentheses. */
const BARE = new Set("current_date current_timestamp current_time current_user session_user tablesample".split(" "));
const CALLED = new Set(
  `now curdate getdate localtimestamp rand randn random randstr uniform uuid shuffle user current_catalog current_database
   current_schema current_timezone current_version current_metastore current_recipient is_member is_account_group_member
   monotonically_increasing_id spark_partition_id input_file_name reflect try_reflect java_method http_request
   read_files secret try_secret`.split(/\s+/),
);

/** Whether the same input rows give the same result on any day, for any user. From tokens, so it needs no tree. */
export function isDeterministic(tokens: readonly Token[]): boolean {
  return !tokens.some((token, at) => {
    if (!isName(token)) return false;
    const name = unquote(token).toLowerCase();
    if (keywordOf(tokens[at + 1]) !== "(") return BARE.has(name) && !/^(\.|AS)$/.test(keywordOf(tokens[at - 1]));
    if (name === "unix_timestamp") return keywordOf(tokens[at + 2]) === ")";
    return BARE.has(name) || CALLED.has(name) || name.startsWith("ai_");
  });
}
