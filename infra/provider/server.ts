import { servePlugin } from "../plugin/server";
import { packageVersion } from "../package";
import { ProviderService } from "./service";

export function serve(): void {
  servePlugin(new ProviderService(), packageVersion());
}
