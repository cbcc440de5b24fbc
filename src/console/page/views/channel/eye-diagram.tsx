import type { VNode } from "preact";
import { clamp } from "../../../../common/numbers.js";
import { NOMINAL_DEVIATION, type SignalMeasurement } from "../../../../events/signal.js";
import { signed } from "../../format.js";

type Eye = SignalMeasurement["eye"];

/** Hz from the carrier, at the top and bottom edges. */
const RANGE = 3600;
const LEVELS = [3, 1, -1, -3].map((level) => (level * NOMINAL_DEVIATION) / 3);
const EYE_SYMBOLS = 2;
const BIN_HERTZ = 72;

const clamped = (hertz: number): number => clamp(hertz, -RANGE, RANGE);

/** One path for every two symbols, so that where many run together they add up to a darker line. */
function sweepsOf({ pointsPerSymbol, traces }: Eye): string[] {
  const length = EYE_SYMBOLS * pointsPerSymbol;
  return traces.flatMap((trace) =>
    Array.from({ length: Math.floor((trace.length - pointsPerSymbol) / length) }, (_, sweep) => {
      const first = sweep * length + pointsPerSymbol / 2;
      const points = trace.slice(first, first + length + 1);
      return `M${points.map((hertz, n) => `${n / length},${-clamped(hertz)}`).join(" ")}`;
    }),
  );
}

/** A histogram of the frequency at the centres of the symbols. */
function levelsOf({ pointsPerSymbol, traces }: Eye): string {
  const counts = new Map<number, number>();
  for (const hertz of traces.flatMap((trace) => trace.filter((_, n) => n % pointsPerSymbol === 0))) {
    const bin = Math.round(clamped(hertz) / BIN_HERTZ);
    counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  const largest = Math.max(...counts.values());
  return [...counts]
    .map(([bin, count]) => `M0,${-(bin + 0.5) * BIN_HERTZ}h${count / largest}v${BIN_HERTZ}H0z`)
    .join("");
}

function Plot({ label, name, paths }: { label: string; name: string; paths: string[] }): VNode {
  return (
    <svg class={name} role="img" aria-label={label} viewBox={`0 ${-RANGE} 1 ${2 * RANGE}`} preserveAspectRatio="none">
      <path class="nominal" d={LEVELS.map((hertz) => `M0,${hertz}H1`).join("")} />
      {paths.map((path, n) => (
        <path key={n} d={path} />
      ))}
    </svg>
  );
}

export function EyeDiagram({ eye }: { eye: Eye }): VNode {
  return (
    <figure class="eye-diagram">
      <div class="eye-axis" aria-hidden="true">
        {LEVELS.map((hertz) => (
          <span key={hertz} style={{ top: `${50 - (50 * hertz) / RANGE}%` }}>
            {signed(hertz)}
          </span>
        ))}
      </div>
      <Plot name="eye" label="Eye diagram" paths={sweepsOf(eye)} />
      <Plot name="levels" label="Symbol levels" paths={[levelsOf(eye)]} />
      <figcaption class="quiet">
        Hz from the carrier. A good signal crosses each dashed level in one point, with three open eyes between. dibit
        also decodes signals whose eyes are closed.
      </figcaption>
    </figure>
  );
}
