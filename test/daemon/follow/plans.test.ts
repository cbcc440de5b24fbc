import { describe, expect, it } from "vitest";
import { FRAME_SYMBOLS } from "../../../src/dmr/phy/symbols.js";
import { channelMapsOf } from "../../../src/dmr/trunking/index.js";
import { FREQUENCIES, followSite, wholeCalls } from "../../support/followers.js";
import { siteTraffic } from "../../support/site-traffic.js";

const [FIRST, SECOND, THIRD] = FREQUENCIES;
const frequencies = [FIRST, SECOND, THIRD];

const listing = (listed, keys = {}) => [{ channels: listed.map((frequency) => ({ frequency })), ...keys }];
const whole = (heard) => wholeCalls(heard, 6).map(({ source }) => source);

/** The calls take the site's traffic channels in turn. */
function site(system, count, gap = 100) {
  const call = (n) => ({ at: 40 + gap * n, source: 1001 + n, destination: 1 + n, superframes: 6 });
  return { system, frequencies, calls: Array.from({ length: count }, (_, n) => call(n)), frames: gap * count };
}

describe("without a channel plan", () => {
  it("the listed channels are tried until each number is learned", () => {
    const swapped = { ...site("tier3", 8, 110), frequencies: [FIRST, THIRD, SECOND] };
    const heard = followSite(swapped, { sources: listing(frequencies), sites: [] });
    expect(whole(heard).slice(-3)).toEqual([1006, 1007, 1008]);
    expect(heard.ofType("grant").slice(-2)).toMatchObject([
      { channelNumber: 2, trafficFrequency: THIRD, mappedBy: "learning" },
      { channelNumber: 3, trafficFrequency: SECOND, mappedBy: "learning" },
    ]);
  });

  it("a lone tuner follows the rest channel once it has heard a call on each carrier", () => {
    const heard = followSite(site("capacity-plus", 7, 110), { sources: listing(frequencies), sites: [] });
    expect(whole(heard).slice(-4)).toEqual([1004, 1005, 1006, 1007]);
  });

  it("each channel that cannot be found is reported once", () => {
    const heard = followSite(site("connect-plus", 7, 60), { sites: [] });
    expect(heard.warnings).toEqual([
      expect.stringMatching(/^Channel 2, granted on 451 MHz, has no known frequency/),
      expect.stringMatching(/^Channel 3, granted on 451 MHz, has no known frequency/),
    ]);
  });
});

describe("with two channels swapped in the plan", () => {
  const sites = [{ name: "works", channels: { 1: FIRST, 2: THIRD, 3: SECOND } }];

  it("the calls are found, the warnings give the correction, and a restart misses one call on each", () => {
    const heard = followSite(site("tier3", 9), { sites });
    expect(whole(heard)).toEqual([1005, 1006, 1007, 1008, 1009]);
    expect(heard.warnings).toEqual([
      expect.stringContaining('Channel 2 of "works" is not heard on 456.2 MHz'),
      expect.stringContaining('Channel 3 of "works" is not heard on 453.5 MHz'),
      expect.stringContaining('Channel 2 of "works" is heard on 453.5 MHz, but the plan says 456.2 MHz'),
    ]);
    const learned = channelMapsOf(heard.trunking.domains[0]);
    expect(whole(followSite(site("tier3", 4), { sites, learned }))).toEqual([1003, 1004]);
  });

  it("the rest channel is found", () => {
    const heard = followSite(site("capacity-plus", 6, 110), { sites, sources: [...listing(frequencies), {}] });
    expect(whole(heard).slice(-3)).toEqual([1004, 1005, 1006]);
  });
});

describe("a right plan", () => {
  it("gives the frequencies to try if the control channel has moved out of its conditions", () => {
    const sites = [{ control: [THIRD], channels: { 1: FIRST, 2: SECOND } }];
    const heard = followSite({ ...site("tier3", 3, 110), frequencies: [FIRST, SECOND] }, { sites });
    expect(whole(heard)).toContain(1003);
  });

  it("wins over a map that was learned before the site changed", () => {
    const learned = [{ control: FIRST, system: "tier3", network: 3, site: 2, channels: { 2: THIRD, 3: SECOND } }];
    const heard = followSite(site("tier3", 3), { learned });
    expect([whole(heard), heard.warnings]).toEqual([[1001, 1002, 1003], []]);
  });

  it("is kept when later calls fail to come", () => {
    const traffic = { ...site("tier3", 5), frequencies: [FIRST, SECOND] };
    const { transmissions } = siteTraffic(traffic);
    const isSilenced = ({ at }) => at > 120 * FRAME_SYMBOLS && at < 420 * FRAME_SYMBOLS;
    transmissions[1].runs = transmissions[1].runs.filter((run) => !isSilenced(run));
    const heard = followSite(traffic, { transmissions, sources: listing(frequencies) });
    expect([whole(heard), heard.warnings]).toEqual([[1001, 1005], []]);
  });
});
