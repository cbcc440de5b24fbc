import { describe, expect, test } from "vitest";
import { concat, toHex } from "../../../src/common/bits.js";
import { udpBlocks } from "../../../src/dmr/applications/build.js";
import { Port } from "../../../src/dmr/applications/ip/udp.js";
import { buildUdtNmea } from "../../../src/dmr/applications/location/udt-nmea.js";
import { UdtFormat } from "../../../src/dmr/applications/udt.js";
import { DataType } from "../../../src/dmr/burst/data-types.js";
import { crc16 } from "../../../src/dmr/fec/crc.js";
import { uint } from "../../../src/dmr/layout.js";
import { Sap } from "../../../src/dmr/pdp/headers.js";
import { PRIVATE, quality, receiveBlocks } from "../../support/packets.js";
import { here, hex, lrrp, POINT, packet, REPORT, restricted, udp, udt, utf16be } from "../../support/vendor-packets.js";

describe("LRRP", () => {
  const [RADIUS, ALTITUDE, ACCURACY] = ["0c40", "814820", "0500"];

  test.each([
    [`66 ${POINT}`, {}, {}],
    [`51 ${POINT} ${RADIUS}`, { accuracy: 12.5 }, {}],
    [`69 ${POINT} 4a40`, { altitude: -10.5 }, {}],
    [`6a ${POINT} ${ALTITUDE} ${ACCURACY}`, { altitude: 200.25 }, { altitudeAccuracy: 5 }],
    [`54 ${POINT} ${RADIUS} ${ALTITUDE}`, { accuracy: 12.5, altitude: 200.25 }, {}],
    [`55 ${POINT} ${RADIUS} ${ALTITUDE} ${ACCURACY}`, { accuracy: 12.5, altitude: 200.25 }, { altitudeAccuracy: 5 }],
    [`23 2f 66 ${POINT}`, {}, { requestId: "2f" }],
    [`24 8100 66 ${POINT}`, {}, { requestIdIndex: 128 }],
    [`34 1fa882c8b8 66 ${POINT}`, { fixTime: "2026-02-01T12:34:56Z" }, {}],
    [`35 1fa882c8b8 66 ${POINT}`, { fixTime: "2026-02-01T12:34:56Z" }, {}],
    [`36 02 38 65 5f 6b 01 66 ${POINT}`, {}, { version: 2, success: true, confidence: 95 }],
    [`6c 0340 70 4120 56 87 66 ${POINT}`, { heading: 270 }, { speed: 3.5, verticalSpeed: -1.25 }],
    [`39 00 02 abcd 66 ${POINT}`, {}, { resultName: "success", resultDetail: "abcd" }],
    [`66 ${POINT} 7f 56 01`, {}, {}],
    [`66 ${POINT} 6c 81`, {}, {}],
  ])("the tokens %s", (tokens, position, fields) => {
    expect(udp(4001, lrrp(0x0d, tokens)).events).toMatchObject([{ fields }, { ...here, ...position }]);
  });

  test.each([
    ["a response", lrrp(0x07, `66 ${POINT}`)],
    ["an unsolicited report", lrrp(0x13, `66 ${POINT}`)],
    ["a report with a string table", lrrp(0x0c, `02 0141 24 00 66 ${POINT}`)],
    ["a report behind five octets", concat(hex("03 05 2a 3c 00"), REPORT)],
    ["a report with a two-octet length", concat(hex("0d 810c 22 8100"), new Uint8Array(128), hex(`66 ${POINT}`))],
  ])("%s gives a position", (_, message) => {
    expect(udp(4001, message).positions).toMatchObject([{ ...here, format: "lrrp" }]);
  });

  test.each([
    [0x07, "37 8400", { kind: "response", result: 0x200, resultName: "gps-starting" }],
    [0x0d, "66 00000000 00000000", { kind: "report" }],
    [0x0d, "66 c0000000 c000", { kind: "report" }],
    [
      0x05,
      "51 54 57 62 64",
      { reportAccuracy: true, reportTime: true, reportAltitude: true, reportVerticalSpeed: true },
    ],
    [0x05, "66 69 74 71 0a 55 14 61 50", { horizontalAccuracy: 10, altitudeAccuracy: 20, confidence: 80 }],
    [0x05, "66 57 72 0a40", { demanded: ["reportAltitude", "horizontalAccuracy"], horizontalAccuracy: 10.5 }],
    [
      0x09,
      "53 3a 34 31 822c 78 64",
      { kind: "start", reportRepeatedly: true, intervalSeconds: 300, triggerDistance: 100 },
    ],
    [0x09, "33 4a 02 42 0a 40 01 42", { triggerEventName: "emergency", maximumAge: 10, extraData: "42" }],
    [0x0f, "23 01", { kind: "stop", requestId: "01" }],
    [0x14, "", { kind: "version-request" }],
    [0x15, "36 02", { kind: "version-response", version: 2 }],
    [0x20, `66 ${POINT}`, { kind: 0x20 }],
  ])("type %i with %s gives fields and no position", (type, tokens, fields) => {
    expect(udp(4001, lrrp(type, tokens)).events).toMatchObject([{ service: "lrrp", fields }]);
  });
});

describe("a UDT position without the standard's CRC", () => {
  const content = buildUdtNmea({ ...here, encrypted: false, valid: true, knots: 20, hour: 0, minute: 0, second: 0 });
  uint(66, 14).write(content, 440);
  const [header] = udt(UdtFormat.nmea, content);
  const ending = (trailer: number, octets = content) => ({
    dataType: DataType.rateHalf,
    payload: concat(octets, [trailer >> 8, trailer]),
  });
  const tyt = ending(0xbe7e);

  test.each([
    ["tyt", tyt, "fec"],
    ["ailunce", ending(crc16(content) ^ 0xffff), "crc"],
  ])("from %s has an altitude, half knots and no time", (dialect, block, integrity) => {
    const [data, position] = receiveBlocks([header, block]).events;
    expect(data).toMatchObject({ integrity, fields: { dialect }, payload: toHex(content) });
    expect([position, position.fixTime]).toMatchObject([{ ...here, altitude: 440, speed: 18.52 }, undefined]);
  });

  test.each([
    ["another trailer", [header, ending(0x1234)]],
    ["a corrected bit", [header, { ...tyt, quality: quality(1) }]],
    ["a gap after the header", [header, null, tyt]],
    ["a latitude out of range", [header, ending(0xbe7e, content.with(1, 0xff))]],
    ["another format", [udt(UdtFormat.lip, content)[0], tyt]],
  ])("is dropped with %s", (_, blocks) => {
    expect(receiveBlocks(blocks).events).toMatchObject([{ type: "packet.dropped" }]);
  });
});

describe("an NMEA sentence with a wrong checksum", () => {
  const sentence = "$GPRMC,123456,A,4500.000,S,09000.000,W,10.0,270.0,010226,,*00\r\n";
  const flagged = { fields: { wrongNmeaChecksum: true } };

  test.each([1, 2, 95, 120])("is read behind port ID %i", (id) => {
    const { events } = receiveBlocks(packet(Sap.compressedUdp, concat([0, 1, 0, id, id], Buffer.from(sentence))));
    expect(events).toMatchObject([flagged, { ...here, format: "nmea" }]);
  });

  test("is read in a UTF-16 text", () => {
    expect(udp(Port.text, utf16be(sentence)).events).toMatchObject([flagged, { text: sentence }, here]);
  });

  test("is read under RAS if the packet's own CRC holds", () => {
    const [header, ...blocks] = udpBlocks(PRIVATE, 6000, Buffer.from(sentence));
    const { events } = receiveBlocks([...restricted([header]), ...blocks]);
    expect(events).toMatchObject([{ ...flagged, integrity: "ras" }, here]);
  });

  test("is dropped if no CRC has verified the packet", () => {
    const { events } = receiveBlocks(restricted(udpBlocks(PRIVATE, 6000, Buffer.from(sentence))));
    expect(events).toMatchObject([{ type: "packet.dropped" }]);
  });
});
