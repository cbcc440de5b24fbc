// Node 12 must be able to parse this file and those that import it, or it stops with a syntax error instead.
// biome-ignore lint/style/useNodejsImportProtocol: early releases of Node 12 do not know it
import { readFileSync } from "fs";

const { engines } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const oldest = engines.node.replace(">=", "");

if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) < 0) {
  console.error(`dibit needs Node ${oldest} or later, and this is ${process.versions.node}. See https://nodejs.org/.`);
  process.exit(1);
}
