import "./build.js";

// npm runs scripts in the package's folder; file arguments mean the folder that the user is in.
process.chdir(process.env.INIT_CWD ?? ".");
if (process.argv.length === 2) process.argv.push("demo");
await import(new URL("../dist/cli/main.js", import.meta.url).href);
