import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Debian puts servers in sbin, which is not on an ordinary user's path. */
const FOLDERS = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];

export const toolPath = (name: string) => FOLDERS.map((folder) => join(folder, name)).find(existsSync);

export const hasTool = (name: string) => toolPath(name) !== undefined;
