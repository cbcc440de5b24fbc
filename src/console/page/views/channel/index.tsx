/** One channel: why it is silent, what its signal looks like, and how busy it is. */
import "./channel.css";
import { Download } from "lucide-preact";
import type { VNode } from "preact";
import {
  type Finding,
  NOMINAL_DEVIATION,
  type SignalMeasurement,
  type SignalReport,
} from "../../../../events/signal.js";
import { Card, EmptyState, type Severity } from "../../components/basics.js";
import { Figures } from "../../components/figures.js";
import { apiUrl } from "../../daemon/api.js";
import { usePolled } from "../../daemon/use-polled.js";
import { megahertz, signed } from "../../format.js";
import { href, type Route } from "../../router.js";
import type { View } from "../../view.js";
import { Occupancy } from "../usage/occupancy.js";
import { EyeDiagram } from "./eye-diagram.js";

const POLL_SECONDS = 1;

/** Any other cause is a warning. */
const SEVERITIES: Partial<Record<string, Severity>> = {
  working: "good",
  idle: "info",
  "no-calls": "info",
  "tuner-away": "info",
  "source-lost": "bad",
};

function Remark({ finding, advice, severity }: Finding & { severity: Severity }): VNode {
  return (
    <p class="finding">
      <strong class={severity}>{finding}</strong> {advice}
    </p>
  );
}

function SaveButton({ report: { channel, keptSeconds } }: { report: SignalReport }): VNode {
  return (
    <a
      class="button small"
      href={apiUrl("signal", { channel, export: "sigmf" })}
      download
      title="As SigMF, for a bug report"
    >
      <Download />
      Save the last {Math.floor(keptSeconds)} s
    </a>
  );
}

function Measurement({ measurement }: { measurement: SignalMeasurement }): VNode {
  const { snr, frequencyError, deviation, age, eye } = measurement;
  const figures = {
    SNR: `${Math.round(snr)} dB`,
    "Frequency error": `${signed(frequencyError)} Hz`,
    Deviation: (
      <>
        {deviation} Hz <small class="quiet">{Math.round((100 * deviation) / NOMINAL_DEVIATION)}%</small>
      </>
    ),
    Measured: age < 2 ? "Now" : `${Math.round(age)} s ago`,
  };
  return (
    <>
      <Figures figures={figures} />
      <Card title="Eye diagram and symbol levels">
        <div class="card-body">
          <EyeDiagram eye={eye} />
        </div>
      </Card>
    </>
  );
}

function Page({ params: [name] }: Route): VNode {
  const { body: report, error } = usePolled<SignalReport>("signal", { channel: name ?? "" }, POLL_SECONDS);
  if (name === undefined) return <EmptyState title="No channel is chosen">Pick one on the Live page.</EmptyState>;
  return (
    <div class="stack">
      <div class="page-heading">
        <h2>{name}</h2>
        {report?.frequency && <span class="quiet">{megahertz(report.frequency)}</span>}
        <a class="button small" href={href(["calls"], { channel: name })}>
          Calls
        </a>
      </div>
      <Card
        title="Reception"
        actions={report && report.keptSeconds >= 1 && <SaveButton report={report} />}
        class="verdict"
      >
        <div class="card-body">
          {report ? (
            <Remark {...report.verdict} severity={SEVERITIES[report.verdict.cause] ?? "warn"} />
          ) : (
            <p class="quiet">{error?.message ?? "Listening…"}</p>
          )}
          {report?.remarks.map((remark) => (
            <Remark key={remark.cause} {...remark} severity="warn" />
          ))}
        </div>
      </Card>
      {report?.measurement && <Measurement measurement={report.measurement} />}
      <Occupancy channel={name} />
    </div>
  );
}

export const channel: View = { path: "channel", title: "Channel", section: "live", Page };
