/** The standalone Reverse Channel burst of clause 6.4.1. */
import type { SoftBits } from "../../common/bits.js";
import { QR_16_7 } from "../fec/cyclic.js";
import { FieldDecoder } from "../fec/field-decoder.js";
import { gatherSoftBits, reliabilityOf } from "../fec/likelihood.js";
import { SYNC_BITS } from "../phy/sync-words.js";
import { decodeReverseChannel } from "./embedded.js";
import { STANDALONE } from "./format.js";
import { hasReverseChannelFlag, readEmb } from "./read.js";

/** In nats. The burst is short and no later burst confirms it. Even an error-free one reaches only 58. */
const MIN_EVIDENCE = 40;

const ORDERS = STANDALONE.orders.map(({ emb, field }) => ({ embDecoder: new FieldDecoder(QR_16_7, emb), field }));

export function readStandalone(bits: SoftBits): { colourCode: number; command: number } | null {
  const sync = reliabilityOf(bits, STANDALONE.centre, SYNC_BITS.reverseChannel, 0);
  if (sync.evidence < 0) return null;
  for (const { embDecoder, field } of ORDERS) {
    const codeField = readEmb(bits, null, embDecoder);
    const found = decodeReverseChannel(gatherSoftBits(bits, field, new Float32Array(field.length)));
    if (!found || !hasReverseChannelFlag(codeField)) continue;
    const evidence = sync.evidence + codeField.reliability.evidence + found.evidence;
    if (evidence >= MIN_EVIDENCE) return { colourCode: codeField.colourCode, command: found.command };
  }
  return null;
}
