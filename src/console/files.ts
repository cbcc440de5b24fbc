/** The files of the web console. They hold no data, so they need no token. */
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";

export interface ConsoleFile {
  body: Buffer;
  headers: Record<string, string>;
}

/** The package's root, whether this runs from src/ or from dist/. */
const ROOT = new URL("../../", import.meta.url);
const STATIC = new URL("src/console/static/", ROOT);
const BUILT = new URL("dist/", ROOT);

/** The page imports these as tsc has left them, so there is no bundler. */
const SCRIPT_FOLDERS = ["console/page/", "client/"];
const SHARED_SCRIPTS = ["common/errors.js", "common/hertz.js"];

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Trusted Types with no policy: the browser refuses to turn any string into markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "media-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

const HEADERS = {
  "Content-Security-Policy": POLICY,
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-cache",
};

const namesIn = (folder: URL): string[] => readdirSync(folder).filter((name) => extname(name) in TYPES);

/** A request is only ever looked up in this list, and never becomes part of a path. */
function listFiles(): Map<string, URL> {
  const scripts = SCRIPT_FOLDERS.flatMap((folder) => namesIn(new URL(folder, BUILT)).map((name) => folder + name));
  const under = (base: URL, paths: string[]): [string, URL][] =>
    paths.map((path) => [path === "index.html" ? "/" : `/assets/${path}`, new URL(path, base)]);
  return new Map([...under(STATIC, namesIn(STATIC)), ...under(BUILT, [...scripts, ...SHARED_SCRIPTS])]);
}

let files: Map<string, URL> | undefined;

/** Null if the console has no file at this path of a URL. */
export function consoleFile(urlPath: string): ConsoleFile | null {
  files ??= listFiles();
  const file = files.get(urlPath);
  if (!file) return null;
  return { body: readFileSync(file), headers: { ...HEADERS, "Content-Type": TYPES[extname(file.pathname)] } };
}
