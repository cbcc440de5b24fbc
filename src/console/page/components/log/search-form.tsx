import type { InputHTMLAttributes, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { MAX_ADDRESS } from "../../../../common/address.js";
import type { Query } from "../../daemon/api.js";
import { channels } from "../../daemon/channels.js";
import { inputTime } from "../../format.js";
import { Badge } from "../basics.js";

const ADDRESS = { type: "number", min: 0, max: MAX_ADDRESS, inputMode: "numeric" } as const;

const FIELDS = {
  text: ["Text or name", { type: "search", maxLength: 100 }],
  talkgroup: ["Talkgroup", ADDRESS],
  radio: ["Radio", ADDRESS],
  channel: ["Channel", { type: "text", list: "channel-names" }],
  from: ["From", { type: "datetime-local" }],
  to: ["Until", { type: "datetime-local" }],
} satisfies Record<string, [label: string, input: InputHTMLAttributes<HTMLInputElement>]>;

/** Keeps only what the form can show, of a query from an address. */
export const searchOf = (query: Query): Query =>
  Object.fromEntries(Object.entries(query).filter(([key]) => Object.hasOwn(FIELDS, key)));

/** The form's times are local; the query's are UTC. */
function queryOf(form: HTMLFormElement): Query {
  const filled = [...form.querySelectorAll("input")].filter(({ value }) => value.trim() !== "");
  const read = ({ type, value }: HTMLInputElement): string =>
    type === "datetime-local" ? new Date(value).toISOString() : String(type === "number" ? +value : value.trim());
  return Object.fromEntries(filled.map((input) => [input.name, read(input)]));
}

function ChannelNames(): VNode {
  return (
    <datalist id="channel-names">
      {channels.value.map(({ info: { name } }) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

export function SearchForm({ query, onSearch }: { query: Query; onSearch(query: Query): void }): VNode {
  const [startsOpen] = useState(() => matchMedia("(min-width: 720px)").matches);
  const filters = Object.keys(query).length;
  const form = useRef<HTMLFormElement>(null);
  // The query also changes with the browser's Back button, and with links.
  useLayoutEffect(() => {
    for (const input of form.current?.querySelectorAll("input") ?? []) {
      const text = query[input.name] ?? "";
      input.value = input.type === "datetime-local" ? inputTime(new Date(text)) : text;
    }
  }, [JSON.stringify(query)]);
  return (
    <details open={startsOpen}>
      <summary>
        Search {filters > 0 && <Badge severity="info">{filters === 1 ? "1 filter" : `${filters} filters`}</Badge>}
      </summary>
      <form
        class="search"
        ref={form}
        onReset={() => onSearch({})}
        onSubmit={(event) => {
          event.preventDefault();
          onSearch(queryOf(event.currentTarget));
        }}
      >
        {Object.entries(FIELDS).map(([name, [label, input]]) => (
          <label key={name} class={`field-${name}`}>
            {label}
            <input name={name} autocomplete="off" {...input} />
          </label>
        ))}
        <div class="row">
          <button type="submit" class="primary">
            Search
          </button>
          <button type="reset">Clear</button>
        </div>
        <ChannelNames />
      </form>
    </details>
  );
}
