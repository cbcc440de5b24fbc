/** Binary files of vocoder frames. They hold no addresses and no times. */
import { concat, unpack } from "../../../common/bits.js";
import { decodeVoiceFrame, encodeVoiceFrame, FRAME_OCTETS } from "../../../dmr/fec/voice-frame.js";
import type { LoggedFrame } from "../../log-entry.js";
import type { ByteInput } from "../byte-input.js";
import { malformed } from "../malformed.js";
import type { Log } from "./log.js";
import { fixedLength, readRecords } from "./records.js";

export const AMB_MAGIC = ".amb";
const AMB_RECORD_BYTES = 8;

/** A random frame has at most one error about once in 14,000. */
const MAX_ERRORS_IN_GOOD_FRAME = 1;
const MIN_GOOD_FRAMES = 3;
/** For a file that is said to hold frames. It is low, because the call may be weak. */
const MIN_GOOD_SHARE = 0.02;
const FRAMES_TO_TEST = 200;

const FORMAT = { file: "a file of voice frames", record: "a frame" };

/** DSD: each frame is a count of errors, the first 48 vocoder bits, and the last bit in a byte of its own. */
export async function readAmb(input: ByteInput): Promise<Log> {
  if ((await input.peek(AMB_MAGIC.length)).toString("latin1") !== AMB_MAGIC) {
    throw malformed(`${input.name} does not begin with "${AMB_MAGIC}", as DSD's files of DMR voice do.`);
  }
  await input.skip(AMB_MAGIC.length);
  const read = fixedLength(AMB_RECORD_BYTES, (record): LoggedFrame => {
    const bits = concat(unpack(record.subarray(1, 7)), [record[7] & 1]);
    return { kind: "frame", frame: encodeVoiceFrame(bits), errors: record[0] };
  });
  return { blocks: readRecords(input, FORMAT, read) };
}

function firstFrames(head: Buffer): Buffer[] {
  const length = Math.min(FRAMES_TO_TEST, Math.floor(head.length / FRAME_OCTETS));
  return Array.from({ length }, (_, n) => head.subarray(n * FRAME_OCTETS, (n + 1) * FRAME_OCTETS));
}

function isGood(frame: Buffer): boolean {
  const [first, second] = decodeVoiceFrame(frame).errors;
  return first + second <= MAX_ERRORS_IN_GOOD_FRAME;
}

/** Whether the bytes are frames with their FEC. Frames that repeat count once, because a constant could be valid. */
export function looksLikeAmbe(head: Buffer): boolean {
  const frames = firstFrames(head);
  const good = frames.filter(isGood).map((frame) => frame.toString("hex"));
  return 2 * good.length >= frames.length && new Set(good).size >= MIN_GOOD_FRAMES;
}

/** dmrshark: the frames as they were sent. Other modes' files have the same extension, and would play as noise. */
export async function readAmbe(input: ByteInput): Promise<Log> {
  const frames = firstFrames(await input.peek(FRAMES_TO_TEST * FRAME_OCTETS));
  if (frames.filter(isGood).length < Math.floor(frames.length * MIN_GOOD_SHARE)) {
    throw malformed(`${input.name} does not hold DMR's voice frames, of 9 octets each: their FEC does not fit.`);
  }
  const read = fixedLength(FRAME_OCTETS, (frame): LoggedFrame => ({ kind: "frame", frame }));
  return { blocks: readRecords(input, FORMAT, read) };
}
