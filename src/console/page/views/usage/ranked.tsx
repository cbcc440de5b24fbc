import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { PartyTotals } from "../../../../events/usage.js";
import { Card } from "../../components/basics.js";
import { Party, type PartyProps } from "../../components/party.js";
import { type Columns, Table } from "../../components/table.js";
import { Time } from "../../components/values.js";
import { airtimeText } from "./report.js";

const FIRST_SHOWN = 10;

/** A value over a bar that shows its `share` of the largest. */
export function Measure({ share, children }: { share: number; children: string }): VNode {
  return (
    <span class="measure" style={{ "--share": Math.min(1, share || 0) }}>
      {children}
    </span>
  );
}

interface RankedProps {
  kind: PartyProps["kind"];
  items: PartyTotals[];
  /** How many there are, if `items` has only the first. */
  count?: number;
  /** Leaves out the last call, which may have been with another party. */
  isOfOneParty?: boolean;
  actions?: ComponentChildren;
}

export function Ranked({ kind, items, count = items.length, isOfOneParty, actions }: RankedProps): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const title = kind === "radio" ? "Radios" : "Talkgroups";
  const columns: Columns<PartyTotals> = {
    [title.slice(0, -1)]: ({ id, name }) => <Party kind={kind} id={id} name={name ?? undefined} />,
    Calls: ({ calls }) => calls.toLocaleString(),
    Airtime: ({ airtime }) => <Measure share={airtime / items[0].airtime}>{airtimeText(airtime)}</Measure>,
    ...(!isOfOneParty && { "Last call": ({ lastHeard }) => lastHeard && <Time time={lastHeard} /> }),
  };
  const more = !showsAll && items.length > FIRST_SHOWN && (
    <footer>
      <button type="button" class="small" onClick={() => setShowsAll(true)}>
        Show {items.length < count ? "the first" : "all"} {items.length.toLocaleString()}
      </button>
    </footer>
  );
  return (
    <Card
      title={title}
      detail={count > 0 && count.toLocaleString()}
      actions={items.length > 0 && actions}
      class={`ranked by-${kind}`}
    >
      {items.length === 0 ? (
        <p class="card-body quiet">None in this period.</p>
      ) : (
        <Table items={showsAll ? items : items.slice(0, FIRST_SHOWN)} columns={columns} keyOf={({ id }) => id} />
      )}
      {more}
    </Card>
  );
}
