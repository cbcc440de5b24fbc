/** The page of one radio or talkgroup. */
import type { VNode } from "preact";
import type { EventOf } from "../../../../client/protocol.js";
import type { PartyUsage } from "../../../../events/usage.js";
import { Card, EmptyState } from "../../components/basics.js";
import { Chart } from "../../components/chart.js";
import { Figures } from "../../components/figures.js";
import { Party, type PartyProps } from "../../components/party.js";
import { Time } from "../../components/values.js";
import type { Page } from "../../daemon/api.js";
import { useGet } from "../../daemon/hooks.js";
import { seconds } from "../../format.js";
import { href } from "../../router.js";
import type { View } from "../../view.js";
import { talk } from "../talk/index.js";
import { chosenPeriod, DAY_MS, dayCount, HOUR_MS, hoursOf } from "./period.js";
import { PeriodPicker } from "./period-picker.js";
import { Ranked } from "./ranked.js";
import { airtimeText, Coverage, CsvLink, UsageError, useUsage } from "./report.js";

type Kind = PartyProps["kind"];

/** Up to this many calls, each has its own point. Beyond, each hour has. */
const MAX_PLOTTED_CALLS = 300;

function AirtimeChart({ kind, usage }: { kind: Kind; usage: PartyUsage }): VNode {
  const isDaily = dayCount(usage) > 1;
  const startOf = (time: number): number => (isDaily ? new Date(time).setHours(0, 0, 0, 0) : time) / 1000;
  const sums = new Map(hoursOf(usage).map((time) => [startOf(time), 0]));
  for (const { hour, airtime } of usage.hours) {
    const start = startOf(Date.parse(hour));
    sums.set(start, (sums.get(start) ?? 0) + airtime);
  }
  const [unit, length] = Math.max(...sums.values()) > 300 ? ["min", 60] : ["s", 1];
  const series = [{ label: "Airtime", values: [...sums.values()].map((sum) => sum / length), shape: "bars" as const }];
  const times = [...sums.keys()];
  const margin = (isDaily ? DAY_MS : HOUR_MS) / 2000;
  const span: [number, number] = [times[0] - margin, times[times.length - 1] + margin];
  const csv = <CsvLink kind={`${kind}s`} query={{ id: String(usage.id) }} content="each hour" />;
  return (
    <Card title="Airtime" detail={isDaily ? "each day" : "each hour"} actions={csv}>
      <div class="card-body">
        <Chart
          label="Airtime over time"
          times={times}
          series={series}
          unit={unit}
          range={[0, null]}
          span={span}
          isDaily={isDaily}
        />
      </div>
    </Card>
  );
}

function SignalChart({ kind, usage }: { kind: Kind; usage: PartyUsage }): VNode {
  const isPerCall = usage.calls <= MAX_PLOTTED_CALLS;
  const query = { [kind === "radio" ? "source" : "talkgroup"]: String(usage.id), from: usage.from, to: usage.to };
  const calls = useGet<Page<EventOf<"call.end">>>(
    "history/calls",
    { ...query, limit: String(isPerCall ? MAX_PLOTTED_CALLS : 1) },
    usage.calls,
  );
  const all = isPerCall
    ? [...(calls.body?.items ?? [])].reverse()
    : usage.hours.map(({ hour, snr }) => ({ time: hour, snr }));
  const points = all.filter(({ snr }) => snr !== null);
  const series = [{ label: "SNR", values: points.map(({ snr }) => snr), shape: "points" as const }];
  const times = points.map(({ time }) => Date.parse(time) / 1000);
  return (
    <Card
      title="Signal"
      detail={isPerCall ? "of each call, as received here" : "each hour's mean, as received here"}
      class="signal-chart"
    >
      <div class="card-body">
        {points.length > 0 ? (
          <Chart
            label="SNR over time"
            times={times}
            series={series}
            unit="dB"
            range={[0, null]}
            span={[Date.parse(usage.from) / 1000, Date.parse(usage.to) / 1000]}
          />
        ) : (
          <p class="quiet">No call in this period has a measured signal.</p>
        )}
      </div>
    </Card>
  );
}

function Report({ kind, usage }: { kind: Kind; usage: PartyUsage }): VNode {
  const { lastHeard, calls, airtime, parties } = usage;
  const figures = {
    Calls: calls.toLocaleString(),
    Airtime: airtimeText(airtime),
    "Mean call": calls > 0 ? seconds(airtime / calls) : "–",
    "Last call": lastHeard ? <Time time={lastHeard} /> : "None",
  };
  return (
    <>
      <Coverage period={usage} />
      <Figures figures={figures} />
      {calls > 0 && (
        <div class="halves">
          <AirtimeChart kind={kind} usage={usage} />
          <SignalChart kind={kind} usage={usage} />
        </div>
      )}
      <Ranked kind={kind === "radio" ? "talkgroup" : "radio"} items={parties} isOfOneParty />
    </>
  );
}

/** The logs that can be searched for a party, by their paths. */
const LOGS: Record<Kind, Record<string, string>> = {
  radio: { calls: "Calls", messages: "Messages", positions: "Track" },
  talkgroup: { calls: "Calls", messages: "Messages" },
};

function PartyPage({ kind, id }: { kind: Kind; id: string }): VNode {
  const { body: usage, error } = useUsage<PartyUsage>(`${kind}s`, { id, limit: "1000" });
  if (error?.code === "bad-query") return <EmptyState title={`No such ${kind}`}>Check the address.</EmptyState>;
  const search = { [kind]: id, ...(!error && chosenPeriod()) };
  return (
    <div class="stack">
      <div class="page-heading">
        <h2>
          {kind === "radio" && <span class="quiet">Radio </span>}
          <Party kind={kind} id={Number(id)} name={usage?.name ?? undefined} />
        </h2>
        <div class="row">
          {Object.entries(LOGS[kind]).map(([path, label]) => (
            <a key={path} class="button small" href={href([path], search)}>
              {label}
            </a>
          ))}
          {talk.listed?.() && (
            <a class="button small" href={href([talk.path], { [kind]: id })}>
              {talk.title}
            </a>
          )}
        </div>
        {!error && <PeriodPicker />}
      </div>
      {error && <UsageError error={error} />}
      {usage && <Report kind={kind} usage={usage} />}
    </div>
  );
}

const viewOf = (kind: Kind, title: string): View => ({
  path: kind,
  title,
  section: "usage",
  Page: ({ params: [id = "none"] }) => <PartyPage kind={kind} id={id} />,
});

export const radio = viewOf("radio", "Radio");
export const talkgroup = viewOf("talkgroup", "Talkgroup");
