import { describe, expect, test } from "vitest";
import { concat, toHex } from "../../../src/common/bits.js";
import { udpBetween } from "../../../src/dmr/applications/ip/compressed.js";
import { buildDatagram, Port } from "../../../src/dmr/applications/ip/udp.js";
import { UdtFormat } from "../../../src/dmr/applications/udt.js";
import { uint } from "../../../src/dmr/layout.js";
import { Sap } from "../../../src/dmr/pdp/headers.js";
import { buildIp, internetChecksum } from "../../../src/dmr/pdp/ipv4.js";
import { hyteraFrame } from "../../support/hytera.js";
import { counting, PRIVATE, receiveBlocks } from "../../support/packets.js";
import {
  behind,
  FIX,
  here,
  hex,
  packet,
  REPORT,
  shortData,
  TEXT,
  udp,
  udt,
  utf16be,
  utf16le,
} from "../../support/vendor-packets.js";

describe("services", () => {
  test.each([
    [95, REPORT, "lrrp", 4001],
    [97, hex("0002 bf 01"), "ars", 4005],
    [98, TEXT, "tms", 4007],
    [99, counting(4), "telemetry", 4008],
    [95, hex("ffffff"), undefined, 4001],
    [98, hex("ffffff"), undefined, 4007],
    [120, REPORT, undefined, 0],
  ])("port ID %i names a service only if the payload parses (%#)", (id, payload, service, port) => {
    const [data] = receiveBlocks(packet(Sap.compressedUdp, concat([0, 1, 0, id, id], payload))).data;
    expect([data.service, data.ip.destinationPort]).toEqual([service, port]);
  });

  test.each([
    [49198, toHex(REPORT), "lrrp", { kind: "report" }],
    [4009, "01", "otap", {}],
    [4012, "04", "battery", { kind: "query" }],
    [4013, "01", "job-ticket", {}],
    [4069, "01", "scada", {}],
    [4004, "09", "xcmp", { kind: 9 }],
  ])("port %i", (port, payload, service, fields) => {
    expect(udp(port, hex(payload)).data).toMatchObject([{ service, fields }]);
  });

  test("Connect Plus's file of frequencies", () => {
    const entry = (5n << 64n) | (2n << 60n) | (1n << 59n) | (45_612_500n << 32n) | (7n << 28n) | 45_112_500n;
    const [{ fields }] = udp(4004, hex(`02 0003 0001 0002 0640 0000 ${entry.toString(16).padStart(18, "0")}`)).data;
    const channel = {
      site: 5,
      channel: 3,
      controlChannel: true,
      uplink: 456_125_000,
      colourCode: 7,
      downlink: 451_125_000,
    };
    expect(fields).toMatchObject({ version: 3, segment: 1, segments: 2, network: 100, channels: [channel] });
  });

  test("Cellocator's position, on any port", () => {
    const report = Buffer.alloc(70);
    report.write("MCGP");
    report.writeUInt32LE(4711, 5);
    for (const [n, value] of [-157_079_633, -78_539_816, 12_050, 1000, 3142].entries())
      report.writeInt32LE(value, 44 + 4 * n);
    report.set([56, 34, 12, 1, 2, 2026 & 255, 2026 >> 8], 62);
    expect(udp(231, report).events).toMatchObject([
      { service: "cellocator", fields: { unit: 4711 } },
      { ...here, altitude: 120.5, speed: 36, heading: 180.02, fixTime: "2026-02-01T12:34:56Z" },
    ]);
  });

  test.each([
    [Port.tms, TEXT],
    [Port.lrrp, REPORT],
  ])("a datagram to port %i that ICMP quotes is not the sender's", (destinationPort, payload) => {
    const refused = udpBetween(PRIVATE, destinationPort, 1, payload);
    const icmp = concat(hex("03 03 0000 00000000"), buildDatagram(refused));
    uint(16, 16).write(icmp, internetChecksum(icmp));
    expect(receiveBlocks(packet(Sap.ip, buildIp(refused, 1, icmp))).events).toMatchObject([
      { service: "icmp", fields: { unreachable: "port", refused: { to: "12.0.7.210", destinationPort } } },
    ]);
  });
});

describe("Hytera's short data", () => {
  const PARTIES = "00000007 0a0003e9";
  const location = (opcode: number, ...body) => concat([1, 0], hyteraFrame(0x08, opcode, concat(...body)));
  const report = location(0xa002, hex(`${PARTIES} 0000`), FIX);
  const position = { ...here, format: "hytera", speed: 18.52, heading: 270, fixTime: "2026-02-01T12:34:56Z" };

  test.each(["binary", "bcd", "iso-8859-1", "utf-16", "utf-32"])(
    "is known by its content when declared as %s",
    (set) => {
      const fields = { kind: "report", requestId: 7, radio: 1001 };
      expect(shortData(set, concat(report, [0, 0])).events).toMatchObject([{ fields }, position]);
      expect(shortData(set, concat([0, 1], utf16le("Ahoj"))).texts).toEqual(["Ahoj"]);
    },
  );

  test("a report on a condition may lack time, speed and heading", () => {
    const fix = Buffer.from(FIX).fill(0, 1, 13).fill(0, 34);
    const [heard] = shortData("bcd", location(0xd003, hex(PARTIES), fix)).positions;
    expect([heard, heard.fixTime, heard.speed, heard.heading]).toMatchObject([here, undefined, undefined, undefined]);
  });

  test.each([
    ["a void fix", location(0xd003, hex(PARTIES), FIX.with(0, 0x56)), { kind: "report" }],
    ["a failed request", location(0xa002, hex(`${PARTIES} 0006`), FIX), { result: "no-fix" }],
    ["a request", location(0xa001, hex(PARTIES)), { kind: "request", radio: 1001 }],
    ["a report of unknown layout", location(0xb003, hex(PARTIES), FIX), { kind: "emergency-report" }],
    ["a wrong checksum", report.with(-2, report.at(-2) ^ 1), {}],
    ["a compressed report", hex("01d003 a1b2c3"), { kind: "compressed-report" }],
    ["a registration", concat([2, 0], hyteraFrame(0x11, 3, hex("0a0003e9"))), { kind: "registration", radio: 1001 }],
    [
      "its answer",
      concat([2, 0], hyteraFrame(0x91, 0x80, hex("0a0003e9 00 00000e10"))),
      { reliable: true, result: "success", renewalSeconds: 3600 },
    ],
  ])("%s gives neither text nor position", (_, sent, fields) => {
    expect(shortData("bcd", sent).events).toMatchObject([{ type: "data", fields }]);
  });

  test("a frame of the text service", () => {
    const frame = hyteraFrame(0x09, 0xa1, concat(hex("00000007 0a0007d2 0a0003e9"), utf16le("Ahoj")));
    expect(shortData("bcd", concat([1, 0], frame)).events).toMatchObject([
      { fields: { from: 1001, to: 2002 } },
      { text: "Ahoj" },
    ]);
  });

  test.each([
    [3, "91a4", "Hi"],
    [4, "48e9", "Hé"],
    [7, "04140430", "Да"],
    [10, "c4e3bac3", "你好"],
  ])("a long text in encoding %i", (encoding, value, text) => {
    const items = concat(hex("0001 0004 00000007 0101 0002 00"), [encoding, 1, 2, 0, value.length / 2], hex(value));
    const { events } = receiveBlocks(behind(["9f68 00"], concat(hex("0201 0022 0000"), items, [0, 0])));
    expect(events).toMatchObject([
      { encrypted: false, fields: { messageId: 7 } },
      { text, format: "hytera" },
    ]);
  });
});

describe("text", () => {
  test("from Vertex", () => {
    const { events } = udp(5007, concat(hex("0600 0200 000000000000"), utf16le("Привет")));
    expect(events).toMatchObject([{ service: "text" }, { text: "Привет", format: "vertex" }]);
  });

  test.each(["OK", "Gate 4 is open", "Odd", "Привет", "收到，马上到"])("'%s' in UTF-16, declared as UTF-32", (text) => {
    for (const set of ["utf-32", "utf-32be", "utf-32le"]) expect(shortData(set, utf16be(text)).texts).toEqual([text]);
  });

  test.each(["7-bit", "iso-8859-1", "utf-8", "utf-16", "utf-16be", "utf-16le"])(
    "Latin UTF-16, declared as %s",
    (set) => {
      for (const encode of [utf16be, utf16le]) expect(shortData(set, encode("Grüße")).texts).toEqual(["Grüße"]);
    },
  );

  test.each([
    ["utf-32", "00000041 0001f642", "A🙂"],
    ["utf-16be", "4e00 5f00 6700", "一开最"],
  ])("true %s is left as declared", (set, sent, text) => {
    expect(shortData(set, hex(sent)).texts).toEqual([text]);
  });

  test.each([
    [UdtFormat.bcd, "a123b4", "*123#4"],
    [UdtFormat["utf-16be"], "0048 0069 0006", "Hi"],
  ])("UDT format %i", (format, sent, text) => {
    expect(receiveBlocks(udt(format, hex(sent))).texts).toEqual([text]);
  });
});
