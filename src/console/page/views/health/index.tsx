import { HeartPulse } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { formatHertz } from "../../../../common/hertz.js";
import type { NetworkHealth, OutputHealth, SourceHealth } from "../../../../events/health.js";
import { Badge, Card, EmptyState, Facts } from "../../components/basics.js";
import { Chart } from "../../components/chart.js";
import { type Columns, Table } from "../../components/table.js";
import { Time } from "../../components/values.js";
import { healthReports, health as report, STATE_SEVERITIES } from "../../daemon/health.js";
import { roughDuration } from "../../format.js";
import type { View } from "../../view.js";

interface StateCardProps {
  title: string;
  state: keyof typeof STATE_SEVERITIES;
  facts: Record<string, ComponentChildren>;
}

function StateCard({ title, state, facts }: StateCardProps): VNode {
  return (
    <Card title={title} actions={<Badge severity={STATE_SEVERITIES[state]}>{state}</Badge>}>
      <Facts facts={facts} />
    </Card>
  );
}

const sourceFacts = (source: SourceHealth): StateCardProps["facts"] => ({
  Cause: source.reason,
  Since: <Time time={source.since} />,
  Centre: source.center !== null && formatHertz(source.center),
  Rate: source.rate !== null && formatHertz(source.rate, "S/s"),
  Clipping: source.clipping ? "Yes" : "No",
  "Samples lost": source.lostSamples.toLocaleString(),
  "Frequency error": source.ppm !== null && `${source.ppm.toFixed(1)} ppm${source.ppmApplied ? ", corrected" : ""}`,
  Gain: source.gain !== null && `${source.gain} dB, automatic`,
});

const OUTPUT_COLUMNS: Columns<OutputHealth> = {
  Output: ({ name }) => <span class="name">{name}</span>,
  State: ({ state, reason }) => (
    <>
      <Badge severity={STATE_SEVERITIES[state]}>{state}</Badge> {reason}
    </>
  ),
  Queued: ({ queued }) => queued.toLocaleString(),
  Dropped: ({ dropped }) => dropped.toLocaleString(),
};

const networkFacts = (network: NetworkHealth): StateCardProps["facts"] => ({
  Cause: network.reason,
  Since: <Time time={network.since} />,
  Network: network.type === "mmdvm" ? "MMDVMHost" : "Homebrew",
  Channel: network.channel,
  "Bursts sent": network.sent.toLocaleString(),
  "Bursts received": network.received.toLocaleString(),
  Dropped: network.dropped.toLocaleString(),
});

function LoadChart(): VNode {
  const reports = healthReports.value;
  const series = [{ label: "Load", values: reports.map(({ load }) => 100 * load) }];
  return (
    <Card title="Processor" detail="of one core, while this page is open">
      <div class="card-body">
        <Chart
          label="Processor load"
          times={reports.map(({ time }) => time)}
          series={series}
          unit="%"
          range={[0, null]}
        />
      </div>
    </Card>
  );
}

function Page(): VNode {
  if (!report.value) return <EmptyState title="No report">The daemon does not answer. Its log may say why.</EmptyState>;
  const { sources, outputs, networks, version, uptime, load, history, recordings } = report.value;
  const daemonFacts = {
    "Running for": roughDuration(uptime),
    Processor: `${Math.round(100 * load)}% of one core`,
    History: history ? "Kept" : "Not kept. Add “history” to the YAML file to search further back.",
    Recordings: recordings ? "Kept" : "Not kept. Add “recordings” to the YAML file to play calls back.",
  };
  return (
    <div class="stack">
      <div class="cards">
        {sources.map((each) => (
          <StateCard key={each.name} title={each.name} state={each.state} facts={sourceFacts(each)} />
        ))}
        {networks.map((each) => (
          <StateCard key={each.name} title={each.name} state={each.state} facts={networkFacts(each)} />
        ))}
        <StateCard title={`dibit ${version}`} state="up" facts={daemonFacts} />
      </div>
      {outputs.length > 0 && (
        <Card title="Outputs" class="outputs">
          <Table items={outputs} columns={OUTPUT_COLUMNS} keyOf={({ name }) => name} />
        </Card>
      )}
      {healthReports.value.length > 1 && <LoadChart />}
    </div>
  );
}

export const health: View = { path: "health", title: "Health", icon: HeartPulse, Page };
