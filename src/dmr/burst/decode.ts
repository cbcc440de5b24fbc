/** Turns one channel's soft bursts into signals. Rejects noise, resolves polarity, and assigns logical channels. */
import type { OperatorFunction } from "rxjs";
import { type OperatorFactory, type OperatorState, operator } from "../../common/operator.js";
import type { SoftBurst, Tick, Transmitter } from "../phy/soft-burst.js";
import { REVERSE_CHANNEL_SYNC } from "../phy/sync-words.js";
import type { LinkSignal, LogicalChannel } from "../signals.js";
import { BurstDecoder, type DecodeAttempt, invert } from "./burst-decoder.js";
import { CarrierReader } from "./carrier-reader.js";
import { isDuplicate } from "./continuous-mode.js";
import type { LogicalChannelReader } from "./logical-channel.js";
import { MaskLearner } from "./mask-learner.js";
import { type BurstContext, type DecodedBurst, totalEvidence } from "./read.js";
import { readStandalone } from "./standalone.js";
import { type AcceptedBurst, TransmitterState } from "./transmitter-state.js";

/** The evidence, in nats, needed to accept a burst. */
const MIN_EVIDENCE = {
  /** Not counting the sync word: it was the best match of millions of positions, and does not show polarity. */
  newTransmitter: 17,
  /** For a new transmitter once the carrier's polarity is known. This and those below count the sync word. */
  newOnKnownCarrier: 34,
  knownTransmitter: 12,
  voiceWithinCall: 5,
};
/** The most bursts held back for a slot number. After that, the base station is assumed to send none. */
const MAX_PENDING = 8;
/** How long the carrier counts as restricted-access after its last RAS block. */
const RAS_HOLD_SECONDS = 30;

class ChannelDecoder implements OperatorState<SoftBurst | Tick> {
  private readonly decoder = new BurstDecoder();
  private readonly transmitters = new WeakMap<Transmitter, TransmitterState>();
  private readonly masks = new MaskLearner();
  private readonly carriers: readonly CarrierReader[];
  /** The polarity of the latest transmitter. Null until a burst decides it. */
  private inverted: boolean | null = null;

  constructor(private readonly emit: (signal: LinkSignal) => void) {
    this.carriers = [new CarrierReader(emit), new CarrierReader((signal) => emit({ ...signal, secondCarrier: true }))];
  }

  next(burst: SoftBurst | Tick): void {
    if (burst.kind === "tick") this.emit(burst);
    else if (burst.transmitter.sync === REVERSE_CHANNEL_SYNC) this.receiveStandalone(burst);
    else this.receive(burst);
  }

  private receive(burst: SoftBurst): void {
    const { transmitter, time, slotCount } = burst;
    const state = this.transmitters.get(transmitter) ?? this.addTransmitter(burst);
    const { readers } = this.carriers[state.carrier ?? 0];
    const channelReader = readers[state.logicalChannelAt(slotCount) as LogicalChannel];
    const { decoded, bits, cach } = this.decodeBurst(burst, state, channelReader);
    if (!decoded || !this.isAccepted(decoded, transmitter, channelReader?.expectsVoice(time))) {
      if (decoded && transmitter.confirmed) channelReader?.softVoice.addRejected(bits, time);
      return;
    }

    const { masked = false } = transmitter;
    if (decoded.codeField) state.updateColourCode(decoded.codeField);
    if (masked && this.carriers.some((each) => each.mayHaveOriginalOf(decoded, time, state))) return;
    state.inverted ??= this.inverted === true;
    burst.confirm();
    const carrier = this.assignCarrier(state, time, masked);
    const { snr, frequencyError } = burst;
    if (isDuplicate({ decoded, time, frequencyError }, state, carrier)) return;
    if (decoded.kind === "data") this.masks.observe(decoded, time);
    if (decoded.kind === "data" && decoded.block.integrity === "ras") carrier.lastRasTime = time;
    const shortLc = state.cach?.read(cach, slotCount);
    const inboundBusy = state.cach?.inboundBusy ?? null;
    const accepted = { decoded, bits, time, slotCount, snr, frequencyError, inverted: state.inverted, inboundBusy };
    this.emitOrQueue(accepted, state, carrier, shortLc);
  }

  private addTransmitter({ transmitter, cach }: SoftBurst): TransmitterState {
    const state = new TransmitterState(transmitter, cach !== null);
    this.transmitters.set(transmitter, state);
    return state;
  }

  /**
   * A transmitter joins the carrier that last had its colour code, so that a call survives a fade, or else a free one.
   * Of two on one carrier that overlap, the weaker moves.
   */
  private assignCarrier(state: TransmitterState, time: number, masked: boolean): CarrierReader {
    const { carriers } = this;
    const { colourCode } = state;
    if (colourCode === null) return carriers[0];
    if (state.carrier === null) {
      const known = carriers.findIndex((each) => each.colourCode === colourCode);
      const free = carriers.findIndex((each) => each.isFreeFor(colourCode, time));
      state.carrier = known >= 0 ? known : Math.max(free, 0);
    }
    if (masked && carriers[state.carrier].overlapping(time, state).length > 0) state.carrier = 1 - state.carrier;
    return carriers[state.carrier];
  }

  private decodeBurst(
    burst: SoftBurst,
    state: TransmitterState,
    channelReader: LogicalChannelReader | undefined,
  ): DecodeAttempt {
    const context: BurstContext = {
      sync: state.sync,
      colourCode: state.colourCode,
      newTransmitter: !burst.transmitter.confirmed,
      confirmed: channelReader?.confirmed ?? false,
      restricted: burst.time - this.carriers[state.carrier ?? 0].lastRasTime < RAS_HOLD_SECONDS,
      foreignMasks: this.masks.masksInUse(state.colourCode, burst.time),
    };
    const inverted = state.inverted ?? this.inverted ?? false;
    const showsPolarity = ({ decoded }: DecodeAttempt): boolean =>
      decoded !== null && decoded.evidence >= MIN_EVIDENCE.newTransmitter;
    const first = this.decoder.decode(burst, inverted, context);
    if (!context.newTransmitter) return this.decoder.refine(burst, inverted, context);
    if (showsPolarity(first)) this.inverted = inverted;
    else if (showsPolarity(this.decoder.decode(burst, !inverted, context))) this.inverted = !inverted;
    else this.decoder.decode(burst, inverted, context);
    return this.decoder.refine(burst, this.inverted ?? false, context);
  }

  private isAccepted(decoded: DecodedBurst, { confirmed }: Transmitter, withinCall = false): boolean {
    const total = totalEvidence(decoded);
    const isExpectedVoice = withinCall && decoded.kind === "voice";
    if (confirmed) return total >= (isExpectedVoice ? MIN_EVIDENCE.voiceWithinCall : MIN_EVIDENCE.knownTransmitter);
    return (
      decoded.evidence >= MIN_EVIDENCE.newTransmitter ||
      (this.inverted !== null && total >= MIN_EVIDENCE.newOnKnownCarrier)
    );
  }

  /** Queues the burst until its colour code and slot number are known, then emits the queue in order. */
  private emitOrQueue(
    accepted: AcceptedBurst,
    state: TransmitterState,
    carrier: CarrierReader,
    shortLc?: Uint8Array | null,
  ): void {
    const { colourCode, pending, sync } = state;
    const needsSlot =
      state.cach !== null && !state.logicalChannelAt(accepted.slotCount) && state.assignedChannels.length === 0;
    if (colourCode === null || (needsSlot && pending.length < MAX_PENDING)) {
      if (pending.push({ ...accepted, bits: accepted.bits.slice() }) > MAX_PENDING) pending.shift();
      return;
    }
    while (pending.length) carrier.read(pending.shift() as AcceptedBurst, state, colourCode);
    const logicalChannel = carrier.read(accepted, state, colourCode);
    if (shortLc)
      carrier.emit({
        kind: "shortLc",
        time: accepted.time,
        logicalChannel,
        colourCode,
        origin: sync.origin,
        payload: shortLc,
      });
  }

  private receiveStandalone({ bits, time, frequencyError }: SoftBurst): void {
    const found =
      (this.inverted ? null : readStandalone(bits)) ?? (this.inverted === false ? null : readStandalone(invert(bits)));
    if (!found) return;
    const logicalChannel = this.carriers[0].unnumbered.choose(time, frequencyError);
    this.emit({ kind: "reverseChannel", time, logicalChannel, origin: "mobile", standalone: true, ...found });
  }
}

export const burstDecoding: OperatorFactory<SoftBurst | Tick, LinkSignal> = (emit) => new ChannelDecoder(emit);

export const decodeBursts = (): OperatorFunction<SoftBurst | Tick, LinkSignal> => operator(burstDecoding);
