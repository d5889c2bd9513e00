import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream, existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { VOLUME } from "../cloud/catalog";
import type { Cloud } from "../cloud/kind";
import { isPlainName, namesIn, unlessAbsent } from "../disk";
import { codeOf } from "../../thrown";
import { invalid, missing, Refusal } from "../errors";
import type { Call, Route } from "./server";

const ROUTE = "/api/2.0/fs/files/**";
const LONGEST_NAME_BYTES = 255;

export function fileRoutes({ folder, store }: Cloud): Route[] {
  const uploads = join(folder, "uploads");
  rmSync(uploads, { recursive: true, force: true });

  const onDisk = (path: string, leastNames = 5): string => {
    const names = path.split("/");
    if (names[0] !== "Volumes" || names.length < leastNames || !names.every(isPlainName)) {
      throw invalid(`Invalid path /${path}: a file's path is /Volumes/<catalog>/<schema>/<volume>/<file>.`);
    }
    if (names.some((name) => Buffer.byteLength(name) > LONGEST_NAME_BYTES)) {
      throw invalid(`Invalid path /${path}: the local workspace takes names of ${LONGEST_NAME_BYTES} bytes at most.`);
    }
    const volume = names.slice(1, 4).map((name) => name.toLowerCase());
    store.demand([VOLUME, volume.join(".")]);
    return join(folder, "Volumes", ...volume, ...names.slice(4));
  };

  const download = async ({ parts: [path], request, response }: Call): Promise<void> => {
    const file = onDisk(path);
    const stats = unlessAbsent(() => statSync(file));
    if (!stats?.isFile()) throw missing("File", `/${path}`);
    response.writeHead(200, {
      "content-type": "application/octet-stream",
      "content-length": stats.size,
      "last-modified": stats.mtime.toUTCString(),
    });
    if (request.method === "HEAD") response.end();
    else await pipeline(createReadStream(file), response);
  };

  const upload = async ({ parts: [path], query, request, response }: Call): Promise<void> => {
    const file = onDisk(path);
    // Received outside the volume, so that a job never reads half of a file.
    const draft = join(uploads, randomUUID());
    mkdirSync(uploads, { recursive: true });
    try {
      await pipeline(request, createWriteStream(draft));
      if (query.overwrite === "false" && existsSync(file)) {
        throw new Refusal("ALREADY_EXISTS", `The file /${path} already exists.`);
      }
      mkdirSync(dirname(file), { recursive: true });
      renameSync(draft, file);
    } catch (error) {
      if (!["EISDIR", "ENOTDIR", "EEXIST"].includes(codeOf(error) ?? "")) throw error;
      throw invalid(`Cannot write /${path}: a file and a folder would share a name.`);
    } finally {
      rmSync(draft, { force: true });
    }
    response.writeHead(204).end();
  };

  const list = ({ parts: [written] }: Call): object => {
    const path = written.replace(/\/$/, "");
    const directory = onDisk(path, 4);
    if (!unlessAbsent(() => statSync(directory))?.isDirectory()) throw missing("Directory", `/${path}`);
    const contents = namesIn(directory).map((name) => {
      const stats = statSync(join(directory, name));
      return stats.isDirectory()
        ? { name, path: `/${path}/${name}/`, is_directory: true }
        : {
            name,
            path: `/${path}/${name}`,
            is_directory: false,
            file_size: stats.size,
            last_modified: Math.floor(stats.mtimeMs),
          };
    });
    return { contents };
  };

  return [
    ["GET", "/api/2.0/fs/directories/**", list],
    ["HEAD", ROUTE, download],
    ["GET", ROUTE, download],
    ["PUT", ROUTE, upload],
  ];
}
