/** A uPlot chart in the page's colours, as wide as its parent. */
import "uplot/dist/uPlot.min.css";
import "./chart.css";
import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { localDate, localTime } from "../format.js";
import { useWidth } from "./use-width.js";

export interface Series {
  label: string;
  values: (number | null)[];
  shape?: "line" | "bars" | "points";
}

interface ChartProps {
  /** Says what is shown, for screen readers. */
  label: string;
  /** Ascending, in seconds since 1970. */
  times: number[];
  series: Series[];
  unit: string;
  /** Fixes the ends of the vertical axis. A null end follows the data. */
  range?: [number | null, number | null];
  /** The ends of the time axis, if it should not just span `times`. */
  span?: [number, number];
  /** Each time stands for a whole day. */
  isDaily?: boolean;
}

const HEIGHT = 190;
const DAY_SECONDS = 86_400;
const DAILY_STEPS = [1, 2, 7, 14, 30, 90, 360, 1800].map((days) => days * DAY_SECONDS);
const COLOURS = ["--accent", "--warn", "--good", "--bad"];

const lightScheme = matchMedia("(prefers-color-scheme: light)");
const isLight = signal(lightScheme.matches);
lightScheme.addEventListener("change", ({ matches }) => {
  isLight.value = matches;
});

const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(name);

function seriesOptions({ label, shape = "line" }: Series, index: number, unit: string): uPlot.Series {
  const stroke = colour(COLOURS[index % COLOURS.length]);
  const shapes: Record<typeof shape, uPlot.Series> = {
    line: { width: 1.5, fill: `${stroke}1a`, points: { show: false } },
    bars: { width: 0, fill: stroke, points: { show: false }, paths: uPlot.paths.bars?.({ size: [0.8, 40] }) },
    points: { points: { show: true, size: 5, fill: stroke }, paths: () => null },
  };
  const value = (_: uPlot, y: number | null): string => (y === null ? "–" : `${Number(y.toPrecision(3))} ${unit}`);
  return { label, stroke, value, ...shapes[shape] };
}

const DAY_FORMAT = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });

/** A midnight is labelled with its date. `step` is the seconds between ticks. */
function timeLabel(time: number, step: number): string {
  const date = new Date(1000 * time);
  const clock = date.toTimeString().slice(0, step < 60 ? 8 : 5);
  return step >= DAY_SECONDS || clock === "00:00" ? DAY_FORMAT.format(date) : clock;
}

export function Chart({ label, times, series, unit, range, span, isDaily }: ChartProps): VNode {
  const element = useRef<HTMLElement>(null);
  const plot = useRef<uPlot>(null);
  const width = useWidth(element);
  const data: uPlot.AlignedData = [times, ...series.map(({ values }) => values)];
  const layout = JSON.stringify([series.map((each) => [each.label, each.shape]), unit, range, span, isDaily, width]);

  useEffect(() => {
    if (!element.current || width === 0) return;
    const line = { stroke: colour("--line"), width: 1 };
    const axis: uPlot.Axis = { stroke: colour("--quiet"), font: "11px system-ui", grid: line, ticks: { show: false } };
    const options: uPlot.Options = {
      width,
      height: HEIGHT,
      // The legend lies in the top margin.
      padding: [26, 20, 0, 0],
      cursor: { y: false },
      scales: { ...(span && { x: { range: span } }), ...(range && { y: { range } }) },
      axes: [
        {
          ...axis,
          size: 26,
          space: 56,
          values: (_, ticks, _axis, _space, step) => ticks.map((tick) => timeLabel(tick, step)),
          ...(isDaily && { incrs: DAILY_STEPS }),
        },
        { ...axis, size: 56, values: (_, ticks) => ticks.map((tick) => `${tick} ${unit}`) },
      ],
      series: [
        { label: "Time", value: (_, time) => (time === null ? "–" : (isDaily ? localDate : localTime)(1000 * time)) },
        ...series.map((each, index) => seriesOptions(each, index, unit)),
      ],
    };
    const created = new uPlot(options, data, element.current);
    plot.current = created;
    return () => created.destroy();
  }, [layout, isLight.value]);
  useEffect(() => plot.current?.setData(data), [times, series]);

  return <figure class="chart" aria-label={label} ref={element} />;
}
