import { readFileSync } from "node:fs";
import { fieldOf, reasonOf } from "../thrown";
import { DatabricksError } from "./errors";

export interface Profile {
  readonly name: string;
  readonly values: ReadonlyMap<string, string>;
}

type Sections = Map<string, Map<string, string>>;

const DEFAULT = "DEFAULT";
const CLI_SETTINGS = "__settings__";

/** The named profile, else the file's `default_profile`, else `DEFAULT`. Profiles inherit nothing from `DEFAULT`. */
export function readProfile(file: string, requested: string | undefined): Profile | undefined {
  const text = readIfPresent(file);
  if (text === undefined) return undefined;
  const sections = parseSections(text, file);
  const chosen = requested ?? (sections.get(CLI_SETTINGS)?.get("default_profile") || undefined);
  sections.delete(CLI_SETTINGS);

  const name = chosen ?? DEFAULT;
  const values = sections.get(name);
  if (values?.size) return { name, values };
  if (chosen === undefined) return undefined;
  const known = [...sections].filter(([, keys]) => keys.size > 0).map(([other]) => other);
  throw new DatabricksError(
    `${file} has no profile \`${name}\`${known.length > 0 ? `, only ${known.join(", ")}` : ""}.`,
    `Name another profile, or make this one with \`databricks auth login --profile ${name}\`.`,
  );
}

function readIfPresent(file: string): string | undefined {
  try {
    const bytes = readFileSync(file);
    // Windows PowerShell's `>` writes UTF-16. The decoder drops the byte order mark.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    if (fieldOf(error, "code") === "ENOENT") return undefined;
    throw new DatabricksError(`Cannot read ${file}: ${reasonOf(error)}`, "Make it a file that you may read.");
  }
}

/** The provider's dialect. The `ini` package would cut a secret at `#` or `;`, and split a profile's name at a dot. */
function parseSections(text: string, file: string): Sections {
  let section = new Map<string, string>();
  const sections: Sections = new Map([[DEFAULT, section]]);
  for (const [index, untrimmed] of text.split(/\r\n?|\n/).entries()) {
    const line = untrimmed.trim();
    if (/^([#;]|$)/.test(line)) continue;
    const [, name] = /^\[(.+)\]/.exec(line) ?? [];
    const [, key, value] = /^([^[=:][^=:]*)[=:](.*)$/.exec(line) ?? [];
    if (name !== undefined) {
      section = sections.get(name) ?? new Map();
      sections.set(name, section);
    } else if (key !== undefined && value !== undefined) {
      section.set(key.trim(), withoutCommentAndQuotes(value.trim()));
    } else {
      // The line itself stays out of the message: it may be a token pasted without its key.
      throw new DatabricksError(
        `${file}:${index + 1}: this line is neither \`[profile]\` nor \`key = value\`.`,
        "Mend or remove it.",
      );
    }
  }
  return sections;
}

function withoutCommentAndQuotes(value: string): string {
  return value.replace(/\s+[#;].*/, "").replace(/^(["'])(.*)\1$/, "$2");
}
