import { describe, expect, test } from "vitest";
import { toHex } from "../../../src/common/bits.js";
import { udpBetween } from "../../../src/dmr/applications/ip/compressed.js";
import { buildDatagram, Port } from "../../../src/dmr/applications/ip/udp.js";
import { DataType, withCheck } from "../../../src/dmr/burst/data-types.js";
import { buildPacket, buildRetry } from "../../../src/dmr/pdp/build.js";
import { Sap } from "../../../src/dmr/pdp/headers.js";
import { counting, damaged, PRIVATE, receiveBlocks } from "../../support/packets.js";
import { behind, FIX, here, hex, packet, REPORT, restricted, TEXT } from "../../support/vendor-packets.js";

describe("further headers", () => {
  const clear = buildDatagram(udpBetween(PRIVATE, Port.tms, 1, TEXT));

  test.each([
    ["4f10 01 00", "motorola-basic", 0],
    ["4f10 11 05", "arc4", 5],
    ["af10 21 06", "des", 6],
    ["4f10 41 07", "aes-128", 7],
    ["4f06 51 ff", "aes-256", 255],
    ["4f10 71 09", 7, 9],
    ["4f68 01 0a", "hytera-basic", 10],
    ["4f68 02 0b", "hytera-enhanced", 11],
    ["4f68 25 0c", "aes-256", 12],
    ["4f77 0d 00", undefined, 13],
  ])("%s labels the packet as %s with key %i, and its content is left unread", (header, algorithm, keyId) => {
    const [data, ...others] = receiveBlocks(behind([header], clear)).events;
    expect([data.algorithm, data.service, others]).toEqual([algorithm, undefined, []]);
    const secondHeader = expect.stringMatching(`^${toHex(hex(header))}`);
    expect(data).toMatchObject({ encrypted: true, keyId, payload: toHex(clear), fields: { secondHeader } });
  });

  test("Hytera's algorithm 0 is no encryption", () => {
    expect(receiveBlocks(behind(["4f68 00"], clear)).events).toMatchObject([{ encrypted: false }, { text: "Gate 4" }]);
  });

  test.each([
    ["11", REPORT, "lrrp", here],
    ["01", REPORT, "lrrp", here],
    ["01", FIX, "hytera-location", here],
    ["44", TEXT, "tms", { text: "Gate 4" }],
  ])("Motorola's compressed header with port IDs %s (%#)", (ports, payload, service, content) => {
    const { events } = receiveBlocks(behind([`1f10 02 01 ${ports} 0007`], payload));
    const ip = { source: "12.0.3.233", destination: "13.0.7.210" };
    expect(events).toMatchObject([{ service, ip, payload: toHex(payload) }, content]);
  });

  test("an unknown one is reported, and its content left unread", () => {
    const { events } = receiveBlocks(behind(["4f58 0102"], clear));
    expect(events).toMatchObject([{ encrypted: false, fields: { manufacturer: 0x58 } }]);
  });

  describe("in a chain", () => {
    const CHAIN = ["9f10 01 00", "1f10 02 00 11 0007"];
    const labelled = { type: "data", encrypted: true, algorithm: "motorola-basic", payload: toHex(REPORT) };

    test("each counts as a block, and the next packet is unaffected", () => {
      const { events } = receiveBlocks([...behind(CHAIN, REPORT), ...packet(Sap.ip, clear)]);
      const fields = { furtherHeaders: [expect.stringMatching(/^1f1002/)] };
      expect(events).toMatchObject([{ ...labelled, fields }, { service: "tms" }, { text: "Gate 4" }]);
    });

    test("they are read under RAS", () => {
      const { events } = receiveBlocks(restricted(behind(CHAIN, REPORT)));
      expect(events).toMatchObject([{ ...labelled, integrity: "ras" }]);
    });

    test.each([1, 2])("damage to header %i drops the packet once", (position) => {
      expect(receiveBlocks(damaged(behind(CHAIN, REPORT), position))).toMatchObject({ data: [], drops: ["header"] });
    });

    test("a retry repairs a block", () => {
      const blocks = behind(CHAIN, counting(40), { confirmed: true });
      const { events } = receiveBlocks([...damaged(blocks, 4), ...buildRetry(blocks, [1])]);
      expect(events).toMatchObject([{ ...labelled, payload: toHex(counting(40)) }]);
    });
  });
});

describe("the addresses in a data header", () => {
  const site = (content: string) => ({ dataType: DataType.csbk, payload: withCheck(DataType.csbk, hex(content)) });
  const SITES = { none: [], "Capacity Plus": [site("be10 c1 00000000000000")], XPT: [site("0a68 10 00000000000000")] };

  test.each([
    ["none", false, 0x5a03e9, 0xa50009],
    ["Capacity Plus", false, 1001, 9],
    ["Capacity Plus", true, 1001, 0xa50009],
    ["XPT", true, 1001, 9],
  ])("on site %s, to a group: %s", (name, group, source, destination) => {
    const blocks = buildPacket(
      { source: 0x5a03e9, destination: 0xa50009, group },
      { kind: "packet", sap: 5 },
      counting(4),
    );
    const [data] = receiveBlocks([...SITES[name], ...blocks]).data;
    const header = name === "none" ? undefined : toHex(blocks[0].payload);
    expect([data.source, data.destination, data.fields.header]).toEqual([source, destination, header]);
  });
});
