import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { replaceFile } from "../../src/common/replace-file.js";
import { scratch } from "../support/cli.js";

test("the new file has the old one's permissions", () => {
  const path = scratch()("secret.yaml");
  writeFileSync(path, "old", { mode: 0o640 });
  replaceFile(path, "new", { like: statSync(path), sync: true });
  expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["new", 0o640]);
});

test("a failure leaves the old file, and no draft", () => {
  const path = scratch();
  writeFileSync(path("file"), "old");
  mkdirSync(path("folder"));
  const check = () => expect.unreachable("changed meanwhile");
  expect(() => replaceFile(path("file"), "new", { check })).toThrow("changed meanwhile");
  expect(() => replaceFile(path("folder"), "new")).toThrow("EISDIR");
  expect([readFileSync(path("file"), "utf8"), readdirSync(path(""))]).toEqual(["old", ["file", "folder"]]);
});
