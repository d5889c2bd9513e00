import { Command, CommanderError } from "commander";
import path from "node:path";
import { packageVersion } from "../package";
import { LOCAL_STACK, type Outcome, type StackInvocation } from "./invocation";
import { EXIT, perform } from "./perform";

// Each command is loaded when it is asked for: `check` must not wait for Pulumi.
function define(program: Command): void {
  const command = (usage: string, summary: string): Command =>
    program
      .command(usage)
      .description(summary)
      .option("--json", "print one JSON value; progress goes to standard error");
  const onStack = (usage: string, summary: string): Command =>
    command(usage, summary).option("-s, --stack <name>", "the stack", LOCAL_STACK);

  command("check", "check every product against the standard, offline, for all stacks").action(
    action(async (invocation) => (await import("./commands/check.js")).check(invocation)),
  );
  onStack("show [product]", "print the names, DDL, jobs, grants and lineage that a stack would deploy").action(
    action(async (invocation, [product]) => (await import("./commands/show.js")).show(invocation, product)),
  );
}

type Options = Readonly<Record<string, unknown>>;

function action(
  run: (invocation: StackInvocation, words: readonly string[], options: Options) => Promise<Outcome>,
): (this: Command) => Promise<void> {
  return function () {
    const options = this.optsWithGlobals<{ directory?: string; json?: boolean; stack?: string }>();
    const { directory = ".", json = false, stack = LOCAL_STACK } = options;
    const invocation = { root: path.resolve(directory), json, stack };
    return perform(invocation, () => run(invocation, this.args, options));
  };
}

export async function main(words: readonly string[]): Promise<void> {
  // A reader that stops early, such as `head`, is no fault.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  const program = new Command("medallion")
    .description("A Databricks lakehouse on AWS, as code: one YAML file for each data product.")
    .version(packageVersion())
    .option("-C, --directory <dir>", "the project's folder (default: the current one)")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("help: Add --help to see how the command is used.")
    .exitOverride();
  define(program);
  try {
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.usage;
  }
}
