/** The share of each hour in which a channel's slots carried calls. */
import type { VNode } from "preact";
import { mean } from "../../../../common/numbers.js";
import type { ChannelUsage } from "../../../../events/usage.js";
import { Card } from "../../components/basics.js";
import { Chart } from "../../components/chart.js";
import { localTime } from "../../format.js";
import { dayCount, hoursOf } from "./period.js";
import { PeriodPicker } from "./period-picker.js";
import { CsvLink, percentText, UsageError, useUsage } from "./report.js";

interface SlotOccupancy {
  label: string;
  /** By the hour's start in milliseconds. */
  shares: Map<number, number>;
}

const HOURS_OF_DAY = Array.from({ length: 24 }, (_, hour) => hour);
const LABELLED_HOURS = 3;
const DAY_FORMAT = new Intl.DateTimeFormat(undefined, { weekday: "short", day: "numeric" });
const WEEKDAY_FORMAT = new Intl.DateTimeFormat(undefined, { weekday: "short" });
/** The palest shade of an hour that had any call. */
const MIN_SHADE = 0.15;

function slotsOf(usage: ChannelUsage): SlotOccupancy[] {
  const used = new Set(usage.hours.map(({ slot }) => slot));
  const slots = [...(used.has(1) || used.has(2) ? [1, 2] : []), ...(used.has(null) ? [null] : [])];
  // Hours to come are left out. So are those before the first call, as dibit may not have been listening.
  const hours = hoursOf(usage).filter((time) => time >= Date.parse(usage.hours[0].hour) && time <= Date.now());
  return slots.map((slot) => {
    const shares = new Map(hours.map((time) => [time, 0]));
    for (const each of usage.hours) {
      if (each.slot === slot) shares.set(Date.parse(each.hour), Math.min(1, each.airtime / 3600));
    }
    return { label: slot ? `TS${slot}` : "No slot", shares };
  });
}

/** A row for each day, or beyond a week for each weekday, with the mean share of each local hour. */
function rowsOf({ shares }: SlotOccupancy, byWeekday: boolean): [day: string, shares: number[]][] {
  const rows = new Map<number, { day: string; hours: number[][] }>();
  for (const [time, share] of shares) {
    const date = new Date(time);
    const key = byWeekday ? date.getDay() || 7 : new Date(time).setHours(0, 0, 0, 0);
    if (!rows.has(key)) {
      rows.set(key, { day: (byWeekday ? WEEKDAY_FORMAT : DAY_FORMAT).format(date), hours: HOURS_OF_DAY.map(() => []) });
    }
    rows.get(key)?.hours[date.getHours()].push(share);
  }
  return [...rows].sort(([a], [b]) => a - b).map(([, { day, hours }]) => [day, hours.map(mean)]);
}

function HeatMap({
  slot,
  rows,
  darkest,
}: {
  slot: SlotOccupancy;
  rows: ReturnType<typeof rowsOf>;
  darkest: number;
}): VNode {
  const [peakTime, peak] = [...slot.shares].reduce((a, b) => (b[1] > a[1] ? b : a));
  const cell = (share: number, hour: number): VNode => {
    if (Number.isNaN(share)) return <td key={hour} />;
    const text = `${hour}:00 ${percentText(share)}`;
    return (
      <td key={hour} title={text} style={{ "--share": share && MIN_SHADE + ((1 - MIN_SHADE) * share) / darkest }}>
        <span class="visually-hidden">{text}</span>
      </td>
    );
  };
  return (
    <table class="heat-map">
      <caption>
        <strong>{slot.label}</strong>{" "}
        <span class="quiet">
          {peak > 0
            ? `${percentText(mean([...slot.shares.values()]))} on average; ${percentText(peak)} in the hour from ${localTime(peakTime).replace(/:00$/, "")}`
            : "No calls"}
        </span>
      </caption>
      <thead>
        <tr>
          <td />
          {HOURS_OF_DAY.filter((hour) => hour % LABELLED_HOURS === 0).map((hour) => (
            <th key={hour} scope="colgroup" colSpan={LABELLED_HOURS}>
              {hour}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([day, shares]) => (
          <tr key={day}>
            <th scope="row">{day}</th>
            {shares.map(cell)}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Plots({ usage }: { usage: ChannelUsage }): VNode {
  const slots = slotsOf(usage);
  const hours = hoursOf(usage);
  const series = slots.map(({ label, shares }) => ({
    label,
    values: hours.map((time) => (shares.has(time) ? 100 * (shares.get(time) ?? 0) : null)),
  }));
  const rows = slots.map((slot) => rowsOf(slot, dayCount(usage) > 7));
  const darkest = Math.max(...rows.flat().flatMap(([, shares]) => shares.map((share) => share || 0)));
  return (
    <div class="card-body">
      <Chart
        label="Occupancy of each hour"
        times={hours.map((time) => time / 1000)}
        series={series}
        unit="%"
        range={[0, null]}
      />
      <div class="heat-maps">
        {slots.map((slot, n) => (
          <HeatMap key={slot.label} slot={slot} rows={rows[n]} darkest={darkest} />
        ))}
      </div>
    </div>
  );
}

export function Occupancy({ channel }: { channel: string }): VNode {
  const { body: usage, error } = useUsage<ChannelUsage>("channels", { channel });
  const actions = !error && (
    <>
      <PeriodPicker />
      <CsvLink kind="channels" query={{ channel }} content="each hour" />
    </>
  );
  return (
    <Card title="Occupancy" detail="by calls" actions={actions} class="occupancy">
      {error && <UsageError error={error} />}
      {usage &&
        (usage.hours.length > 0 ? <Plots usage={usage} /> : <p class="card-body quiet">No call in this period.</p>)}
    </Card>
  );
}
