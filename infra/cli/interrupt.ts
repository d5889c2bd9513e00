import { progress } from "./output/terminal";

/** The first Ctrl-C asks the work to stop in good order. The second ends the process. */
export async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const stop = (): void => {
    progress("Stopping. Press Ctrl-C again to leave at once.");
    controller.abort();
  };
  process.once("SIGINT", stop);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", stop);
  }
}
