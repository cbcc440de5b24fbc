import { of, tap } from "rxjs";
import type { SiteEvent } from "../../events/signalling.js";
import { decodeBursts } from "../../link/bursts/decode.js";
import { run } from "../../link/machine.js";
import type { DataBurst, LinkSignal, VoiceBurst } from "../../link/signals.js";
import type { Band } from "../../phy/band.js";
import { demodulate } from "../../phy/demodulate.js";
import type { Effort } from "../../phy/soft-burst.js";
import { signalling } from "../../services/signalling/index.js";

/** DMR that was heard at some place in the band. */
export interface Sighting {
  /** Hz from the centre, as measured. */
  offset: number;
  snr: number;
  inverted: boolean;
  colourCode: number;
  origin: DataBurst["origin"];
  system: SiteEvent["system"] | null;
}

function isSound(signal: LinkSignal): signal is DataBurst | VoiceBurst {
  return signal.kind === "data" ? signal.integrity !== "failed" : signal.kind === "voice" && signal.erasures === 0;
}

/** Listens to what the band has kept since the time `from`, within about 4 kHz of `offset`. */
export function probe(band: Band, offset: number, effort: Effort, from: number): Sighting | null {
  const bursts: (DataBurst | VoiceBurst)[] = [];
  let system: Sighting["system"] = null;
  of(band.reached)
    .pipe(
      demodulate(band, offset, effort, from),
      decodeBursts(),
      tap((signal) => isSound(signal) && bursts.push(signal)),
      run(signalling),
    )
    .subscribe((event) => {
      if (event.type === "site") system = event.system;
    });
  const last = bursts.at(-1);
  if (!last) return null;
  const { snr, frequencyError, inverted = false } = last.quality;
  const { colourCode, origin } = last;
  return { offset: offset + (frequencyError ?? 0), snr: snr ?? 0, inverted, colourCode, origin, system };
}
