/** A table of events, newest first, that updates live. */
import "./log.css";
import type { ComponentChildren, VNode } from "preact";
import { exportUrl, type Query } from "../../daemon/api.js";
import { navigate, route } from "../../router.js";
import { Card, EmptyState } from "../basics.js";
import { type Columns, Table } from "../table.js";
import { type Entry, keyOf } from "./query.js";
import { SearchForm } from "./search-form.js";
import type { LogEntries } from "./use-log.js";

interface LogProps<Item extends Entry> {
  log: LogEntries<Item>;
  columns: Columns<Item>;
  /** What the entries are called, in the plural. */
  noun: string;
  /** Shown while the log is empty, to say when entries appear. */
  emptyText: string;
}

export function LogTable<Item extends Entry>({ log, columns, noun, emptyText }: LogProps<Item>): VNode {
  const { items, query } = log;
  const state = log.state.value;
  function message(): ComponentChildren {
    if (state instanceof Error) return <EmptyState title="The search failed">{state.message}</EmptyState>;
    if (items.length > 0 || state === "loading") return null;
    if (Object.keys(query).length === 0) return <EmptyState title={`No ${noun} yet`}>{emptyText}</EmptyState>;
    return <EmptyState title={`No ${noun} match`}>Widen the search, or clear it.</EmptyState>;
  }
  return (
    <>
      {items.length > 0 && <Table wraps items={items} columns={columns} keyOf={keyOf} />}
      <div role="status">{message()}</div>
    </>
  );
}

interface SearchableLogProps<Item extends Entry> extends LogProps<Item> {
  /** The history's export formats. */
  formats?: string[];
  tools?: ComponentChildren;
  /** Shown between the search and the table. */
  children?: ComponentChildren;
}

/** The search is kept in the address, so that it can be linked to. */
export function SearchableLog<Item extends Entry>(props: SearchableLogProps<Item>): VNode {
  const { log, formats = ["CSV", "JSON"], tools, children } = props;
  const { query, route: historyRoute } = log;
  function search(next: Query): void {
    if (JSON.stringify(next) === JSON.stringify(query)) void log.search();
    else navigate([route.value.path, ...route.value.params], next);
  }
  return (
    <Card class="log">
      <SearchForm query={query} onSearch={search} />
      <div class="tools">
        <span class="exports quiet">
          {historyRoute ? "Export" : "Recent ones only, from the daemon's memory"}
          {historyRoute &&
            formats.map((format) => (
              <a key={format} href={exportUrl(historyRoute, { ...query, names: "current" }, format.toLowerCase())}>
                {format}
              </a>
            ))}
        </span>
        {tools}
        <button type="button" aria-pressed={log.paused.value} onClick={() => log.togglePause()}>
          Pause
        </button>
      </div>
      {children}
      <LogTable {...props} />
      {log.hasOlder && (
        <footer>
          <button type="button" onClick={() => log.showOlder()}>
            Show older
          </button>
        </footer>
      )}
    </Card>
  );
}
