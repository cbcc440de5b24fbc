import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type Sqlite from "better-sqlite3";
import { DibitError } from "../common/errors.js";
import { sqliteAdvice } from "../common/rebuild-advice.js";
import { schemaVersion } from "./schema.js";

/** How long a write waits for another process's lock on the file. A write that times out is retried later. */
const BUSY_TIMEOUT_MS = 500;

/** better-sqlite3 is an optional dependency. It loads its addon on first use, so an in-memory database tests that. */
export function loadSqlite(): typeof Sqlite {
  try {
    const Database = createRequire(import.meta.url)("better-sqlite3") as typeof Sqlite;
    new Database(":memory:").close();
    return Database;
  } catch (cause) {
    const problem = "The history needs better-sqlite3, which is missing or is not compiled for this Node.";
    throw new DibitError("sqlite-missing", `${problem} ${sqliteAdvice()}`, { cause });
  }
}

/** Locking a separate file keeps out other daemons but not readers. The lock is released when the process dies. */
function lock(Database: typeof Sqlite, path: string): Sqlite.Database {
  const file = new Database(`${path}-lock`, { timeout: BUSY_TIMEOUT_MS });
  try {
    file.pragma("journal_mode = MEMORY");
    return file.exec("BEGIN EXCLUSIVE");
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "SQLITE_BUSY") throw cause;
    throw new DibitError("history-in-use", `Another dibit keeps its history in ${path}. Give each its own file.`);
  }
}

export function openDatabase(path: string): { database: Sqlite.Database; lock: Sqlite.Database } {
  const Database = loadSqlite();
  mkdirSync(dirname(path), { recursive: true });
  const lockFile = lock(Database, path);
  const database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  // This refuses a file that is not ours, before a pragma can change it.
  schemaVersion(database);
  // Unlike WAL, a rollback journal allows reads on a full disk. PERSIST keeps the journal's disk space allocated.
  database.pragma("journal_mode = PERSIST");
  database.pragma(`journal_size_limit = ${4 << 20}`);
  database.pragma("synchronous = FULL");
  // Otherwise a row that REPLACE deletes would stay in the hourly sums.
  database.pragma("recursive_triggers = ON");
  return { database, lock: lockFile };
}
