/** DV3000 (AMBE-3000) packets: start octet 0x61, 16-bit payload length, type, payload. */
import { FRAME_OCTETS } from "../dmr/fec/voice-frame.js";
import { FRAME_SAMPLES } from "./model.js";

const START = 0x61;
const Type = { control: 0, channel: 1, speech: 2 } as const;
const Field = { speech: 0x00, channel: 0x01, rate: 0x0a } as const;

/** 2450 bit/s of speech and 1150 of FEC. */
const DMR_RATE = [0x04, 0x31, 0x07, 0x54, 0x24, 0x00, 0x00, 0x00, 0x00, 0x00, 0x6f, 0x48];

export interface Command<Reply> {
  request: Uint8Array;
  /** Parses the reply. Returns null if the packet is not a reply to this request. */
  read(packet: Buffer): Reply | null;
}

const headerOf = (type: number, length: number): number[] => [START, length >> 8, length & 0xff, type];

const packetOf = (type: number, payload: number[]): Uint8Array =>
  Uint8Array.from([...headerOf(type, payload.length), ...payload]);

const SPEECH_HEADER = Buffer.from([...headerOf(Type.speech, 2 + 2 * FRAME_SAMPLES), Field.speech, FRAME_SAMPLES]);

export const SET_RATE: Command<true> = {
  request: packetOf(Type.control, [Field.rate, ...DMR_RATE]),
  read: (packet) => (packet[0] === START && packet[3] === Type.control && packet[4] === Field.rate) || null,
};

/** The samples are big-endian. */
function readSpeech(packet: Buffer): Int16Array | null {
  const { length } = SPEECH_HEADER;
  if (packet.length !== length + 2 * FRAME_SAMPLES || !SPEECH_HEADER.equals(packet.subarray(0, length))) return null;
  return new Int16Array(FRAME_SAMPLES).map((_, n) => packet.readInt16BE(length + 2 * n));
}

export function decodeCommand(frame: Uint8Array): Command<Int16Array> {
  return { request: packetOf(Type.channel, [Field.channel, 8 * FRAME_OCTETS, ...frame]), read: readSpeech };
}
