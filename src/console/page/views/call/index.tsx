/** One call, at an address that can be shared. */
import "./call.css";
import { Download, Link, Play } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { EventOf } from "../../../../client/protocol.js";
import { Card, EmptyState, Facts } from "../../components/basics.js";
import { channelCell } from "../../components/log/columns.js";
import { destinationOf, Party, sourceOf } from "../../components/party.js";
import { CallBadges, Time } from "../../components/values.js";
import { type Query, type Page as Results, recordingUrl } from "../../daemon/api.js";
import { keepsHistory } from "../../daemon/health.js";
import { useGet } from "../../daemon/hooks.js";
import { megahertz, seconds, signed } from "../../format.js";
import { href, type Route } from "../../router.js";
import { playRecordings } from "../../scanner/player.js";
import type { View } from "../../view.js";
import { signalCell } from "../calls/columns.js";

type Call = EventOf<"call.end">;

/** A call's time changes a little when a site that heard it better reports late. */
const SEARCH_MS = 5000;
/** How much of the conversation before this call is listed. */
const CONTEXT_MS = 10 * 60_000;

const iso = (time: number): string => new Date(time).toISOString();

/** The clipboard is closed to pages over plain HTTP. There, the address bar has the link. */
function CopyLink(): VNode | null {
  const [copied, setCopied] = useState(false);
  if (!navigator.clipboard) return null;
  return (
    <button
      type="button"
      onClick={() =>
        navigator.clipboard.writeText(location.href).then(
          () => setCopied(true),
          () => {},
        )
      }
    >
      <Link />
      {copied ? "Copied" : "Copy link"}
    </button>
  );
}

function Details({ call }: { call: Call }): VNode {
  const { recording, frequency, frequencyError, destination, group } = call;
  const time = Date.parse(call.time);
  const around = {
    [group ? "talkgroup" : "radio"]: String(destination),
    from: iso(time - CONTEXT_MS),
    to: iso(time + CONTEXT_MS),
  };
  const facts = {
    From: <Party {...sourceOf(call)} />,
    To: (
      <>
        <Party {...destinationOf(call)} />
        <CallBadges call={call} />
      </>
    ),
    Ended: <Time time={call.time} />,
    Length: seconds(call.duration),
    Channel: channelCell(call),
    Frequency: frequency !== null && megahertz(frequency),
    "Colour code": call.colourCode,
    Signal: (call.snr !== null || call.bitErrorRate !== null) && signalCell(call),
    "Frequency error": frequencyError !== null && `${signed(frequencyError)} Hz`,
    Bursts: `${call.bursts} received, ${call.lostBursts} lost`,
  };
  return (
    <Card class="call" title={group ? "Group call" : "Call"}>
      <Facts facts={facts} />
      <div class="row card-body">
        {recording && (
          <button type="button" class="primary" onClick={() => playRecordings([call])}>
            <Play />
            Play
          </button>
        )}
        {recording && (
          <a class="button" href={recordingUrl(recording)} download={recording.split("/").at(-1)}>
            <Download />
            Save
          </a>
        )}
        <CopyLink />
        {destination !== null && (
          <a class="button" href={href(["calls"], around)}>
            Calls around it
          </a>
        )}
      </div>
    </Card>
  );
}

function Search({ time, callId }: { time: number; callId: string }): VNode | null {
  const [path, query]: [string, Query] = keepsHistory.value
    ? ["history/calls", { from: iso(time - SEARCH_MS), to: iso(time + SEARCH_MS), limit: "1000", names: "current" }]
    : ["recent", { events: "call.end" }];
  const { body, error } = useGet<Results<Call>>(path, query);
  const call = body?.items.find((each) => each.callId === callId);
  if (call) return <Details call={call} />;
  if (error) return <EmptyState title="The search failed">{error.message}</EmptyState>;
  return body ? <EmptyState title="This call is not kept">It may have been removed for its age.</EmptyState> : null;
}

function Page({ params: [ended, callId] }: Route): VNode | null {
  const time = Date.parse(ended);
  if (Number.isNaN(time) || !callId) return <EmptyState title="This link is incomplete">Ask for it again.</EmptyState>;
  return keepsHistory.value === undefined ? null : <Search key={callId} time={time} callId={callId} />;
}

export const call: View = { path: "call", title: "Call", section: "calls", Page };
