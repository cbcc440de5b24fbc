/** Texts, radio checks and speech through one of the daemon's stations. */
import { MAX_ADDRESS } from "../../../../common/address.js";
import "./talk.css";
import { Mic, SendHorizontal } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Hello } from "../../../../client/protocol.js";
import { FIRST_ALL_CALL_ADDRESS } from "../../../../events/all-call.js";
import { Card, EmptyState } from "../../components/basics.js";
import { Party } from "../../components/party.js";
import { type Columns, Table } from "../../components/table.js";
import { AirText, Time } from "../../components/values.js";
import { hello } from "../../daemon/connection.js";
import { megahertz } from "../../format.js";
import type { Route } from "../../router.js";
import type { View } from "../../view.js";
import { PushToTalk } from "./push-to-talk.js";
import { outcomeOf, send, type Target, type Transmission, transmissions } from "./transmissions.js";

const MODES_WITH_SLOTS = ["repeater", "base", "tdma-direct"];

const usableStations = (): Hello["stations"] => (hello.value?.rights.transmit ? hello.value.stations : []);

function resultCell(transmission: Transmission): ComponentChildren {
  const { text, severity, isFinal } = outcomeOf(transmission);
  return (
    <span class="row">
      <span class={severity}>{text}</span>
      {!isFinal && (
        <button type="button" class="small" onClick={transmission.cancel}>
          Cancel
        </button>
      )}
    </span>
  );
}

const COLUMNS: Columns<Transmission> = {
  Time: ({ time }) => <Time time={time} />,
  To: ({ request, progress: { value: latest } }) => (
    <Party
      kind={"group" in request && request.group ? "talkgroup" : "radio"}
      id={request.destination}
      name={latest instanceof Error ? undefined : latest?.destinationName}
    />
  ),
  Text: ({ request }) =>
    request.kind === "message" ? (
      <AirText text={request.text} />
    ) : (
      <span class="quiet">{request.kind === "voice" ? "Speech" : "Radio check"}</span>
    ),
  Result: resultCell,
};

function Sent(): VNode {
  const items = transmissions.value;
  return (
    <Card title="Sent from this page" class="sent">
      <div aria-live="polite">
        {items.length > 0 && (
          <Table wraps items={items} columns={COLUMNS} keyOf={(item) => items.length - items.indexOf(item)} />
        )}
      </div>
      {items.length === 0 && (
        <EmptyState title="Nothing yet">Each transmission is listed here with its answer.</EmptyState>
      )}
    </Card>
  );
}

function TextForm({ target }: { target: Target | null }): VNode {
  const [text, setText] = useState("");
  const [wantsAnswer, setWantsAnswer] = useState(true);
  const canAnswer = target !== null && !target.group && target.destination < FIRST_ALL_CALL_ADDRESS;
  function submit(event: Event): void {
    event.preventDefault();
    if (!target) return;
    send({ kind: "message", ...target, text, confirmed: canAnswer && wantsAnswer });
    setText("");
  }
  function check({ group: _, ...radio }: Target): void {
    send({ kind: "radio-check", ...radio });
  }
  return (
    <form class="card-body stack" onSubmit={submit}>
      <label>
        Message
        <input
          required
          autocomplete="off"
          maxLength={4000}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
      </label>
      <label class="check">
        <input
          type="checkbox"
          disabled={!canAnswer}
          checked={canAnswer && wantsAnswer}
          onChange={() => setWantsAnswer(!wantsAnswer)}
        />
        Ask the radio to acknowledge it
      </label>
      <div class="row">
        <button type="submit" class="primary" disabled={!target}>
          <SendHorizontal />
          Send
        </button>
        <button type="button" disabled={!canAnswer} onClick={() => target && check(target)}>
          Radio check
        </button>
      </div>
    </form>
  );
}

function Page({ query }: Route): VNode {
  const stations = usableStations();
  const [fields, setFields] = useState({
    station: "",
    kind: "radio" in query ? "radio" : "talkgroup",
    id: query.radio ?? query.talkgroup ?? "",
    slot: "",
  });
  const station = stations.find(({ name }) => name === fields.station) ?? stations.at(0);
  if (!station) {
    return (
      <EmptyState title="This page cannot transmit">
        That needs a station under “transmit” in the YAML file, and signing in with the daemon's main token.
      </EmptyState>
    );
  }
  const bind = (
    name: keyof typeof fields,
  ): { value: string; onInput(event: { currentTarget: { value: string } }): void } => ({
    value: fields[name],
    onInput: ({ currentTarget: { value } }) => setFields((old) => ({ ...old, [name]: value })),
  });
  const destination = Number(fields.id);
  const isValid = /^\s*\d+\s*$/.test(fields.id) && destination >= 1 && destination <= MAX_ADDRESS;
  const isWrong = !isValid && fields.id !== "";
  const hasSlots = MODES_WITH_SLOTS.includes(station.mode);
  const slot = hasSlots && fields.slot ? (Number(fields.slot) as 1 | 2) : undefined;
  const target = isValid ? { station: station.name, destination, group: fields.kind === "talkgroup", slot } : null;
  const detail = `from ${station.id} on ${megahertz(station.frequency)}, colour code ${station.colourCode}`;
  return (
    <div class="talk">
      <Card title="Call" detail={detail} class="target">
        <div class="card-body row">
          <label>
            Station
            <select {...bind("station")} value={station.name}>
              {stations.map(({ name }) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          {hasSlots && (
            <label>
              Slot
              <select {...bind("slot")}>
                <option value="">The station's</option>
                <option>1</option>
                <option>2</option>
              </select>
            </label>
          )}
          <label>
            To
            <select {...bind("kind")}>
              <option value="talkgroup">A talkgroup</option>
              <option value="radio">A radio</option>
            </select>
          </label>
          <label>
            ID
            <input inputMode="numeric" autocomplete="off" aria-invalid={isWrong} {...bind("id")} />
          </label>
        </div>
        {isWrong && (
          <p class="card-body bad" role="alert">
            An ID is a whole number from 1 to {MAX_ADDRESS}.
          </p>
        )}
      </Card>
      <Card title="Speech">
        <PushToTalk target={target} />
      </Card>
      <Card title="Text">
        <TextForm target={target} />
      </Card>
      <Sent />
    </div>
  );
}

export const talk: View = { path: "talk", title: "Talk", icon: Mic, listed: () => usableStations().length > 0, Page };
