/** Builds the packets that the tests of vendors' formats share. */
import { concat, fromHex } from "../../src/common/bits.js";
import { udpBlocks } from "../../src/dmr/applications/build.js";
import { CHARACTER_SETS } from "../../src/dmr/applications/text/character-sets.js";
import { buildTms } from "../../src/dmr/applications/text/tms.js";
import { DataType } from "../../src/dmr/burst/data-types.js";
import { buildPacket } from "../../src/dmr/pdp/build.js";
import { PRIVATE, receiveBlocks } from "./packets.js";

export const hex = (spaced: string) => fromHex(spaced.replaceAll(" ", ""));
export const utf16le = (text: string) => Buffer.from(text, "utf16le");
export const utf16be = (text: string) => utf16le(text).swap16();

export const packet = (sap: number, octets: Uint8Array) => buildPacket(PRIVATE, { kind: "packet", sap }, octets);
export const behind = (headers: string[], octets: Uint8Array, options = {}) =>
  buildPacket({ ...PRIVATE, ...options }, { kind: "packet", sap: 9, secondHeaders: headers.map(hex) }, octets);
export const udp = (port: number, payload: Uint8Array) => receiveBlocks(udpBlocks(PRIVATE, port, payload));
export const shortData = (set: string, octets: Uint8Array) =>
  receiveBlocks(buildPacket(PRIVATE, { kind: "defined", ddFormat: CHARACTER_SETS.indexOf(set) + 1 }, octets));
export const udt = (udtFormat: number, octets: Uint8Array) =>
  buildPacket(PRIVATE, { kind: "udt", udtFormat, opcode: 27 }, octets);

/** As a RAS site sends them: no header's check is valid, and nor is the CRC-32. */
export const restricted = (blocks) =>
  blocks.map((block, n) => {
    if (block.dataType === DataType.dataHeader) return { ...block, integrity: "ras", restricted: true };
    return n < blocks.length - 1 ? block : { ...block, payload: block.payload.with(-1, ~block.payload.at(-1)) };
  });

export const lrrp = (type: number, tokens: string) => concat([type, hex(tokens).length], hex(tokens));
export const POINT = "c0000000 c0000000";
export const here = { latitude: -45, longitude: -90 };
export const REPORT = lrrp(0x0d, `22 01 07 66 ${POINT}`);
export const TEXT = buildTms({ kind: "text", text: "Gate 4", acknowledgementWanted: false });
export const FIX = Buffer.from("A123456010226S4500.0000W09000.000010.270");
