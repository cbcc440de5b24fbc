import { describe, expect, it } from "vitest";
import { repeaterSignal } from "../../../src/simulator/stations.js";
import { CHANNELS, FREQUENCIES, followSite, runFollowers, wholeCalls } from "../../support/followers.js";
import { conversationBursts, csbk, FRAME_SECONDS, SYSTEMS, siteTraffic } from "../../support/site-traffic.js";

const [CONTROL, SECOND, THIRD, FOURTH] = FREQUENCIES;

const call = (at, number, more = {}) => ({ at, source: 1000 + number, destination: number, superframes: 3, ...more });
const withRules = (follow) => ({ sources: [{ channels: [{ frequency: CONTROL }], follow }] });
const sourcesOf = (calls) => calls.map(({ source }) => source);
const ends = ({ ofType }) => ofType("call.end").map(({ source, reason }) => [source, reason]);
const moves = ({ ofType }, tuner = "tuner1") => ofType("source.tuned").filter(({ name }) => name === tuner);

describe.each(SYSTEMS)("on a %s site", (system) => {
  const first = system === "capacity-plus" ? 0 : 1;

  it("one tuner has each call from its header, and the replies in the hang time", () => {
    const calls = [call(70, 1, { replies: [2001, 1001] }), call(240, 2), call(340, 3)];
    const heard = followSite({ system, calls, frames: 400 });
    expect(wholeCalls(heard, 3).map(({ source, frequency }) => [source, frequency])).toEqual([
      [1001, FREQUENCIES[first]],
      [2001, FREQUENCIES[first]],
      [1001, FREQUENCIES[first]],
      [1002, FREQUENCIES[first + 1]],
      [1003, FREQUENCIES[first + 2]],
    ]);
    const ended = heard.ofType("call.end");
    expect(ended.map(({ trunk }) => trunk?.channelNumber)).toEqual([1, 1, 1, 2, 3].map((n) => n + first));
    expect(new Set(ended.map(({ callId }) => callId)).size).toBe(5);
  });

  it("one tuner joins a call that began while it was away", () => {
    const heard = followSite({ system, calls: [call(70, 1), call(80, 2, { superframes: 25 })], frames: 260 });
    expect(heard.ofType("call.end")).toMatchObject([
      { source: 1001, lateEntry: false },
      { source: 1002, lateEntry: true, reason: "terminator" },
    ]);
  });

  it("three tuners have two calls at once, each reported once", () => {
    const sources = [{ channels: [{ frequency: CONTROL }] }, {}, {}];
    const calls = [call(70, 1, { superframes: 8 }), call(90, 2, { superframes: 8 })];
    const heard = followSite({ system, calls, frames: 200 }, { sources });
    expect(sourcesOf(wholeCalls(heard, 8))).toEqual([1001, 1002]);
    expect(heard.ofType("call.end")).toHaveLength(2);
  });
});

describe("the hang time", () => {
  const site = { system: "connect-plus", calls: [call(40, 1, { replies: [2001] })], frames: 160 };

  it("ends when the site clears the call", () => {
    const heard = followSite({ ...site, system: "tier3" });
    const [{ until }] = siteTraffic({ ...site, frequencies: FREQUENCIES }).calls;
    expect(moves(heard).map(({ reason }) => reason)).toEqual(["call", "control"]);
    expect(moves(heard)[1].streamTime).toBeCloseTo(until * FRAME_SECONDS, 0);
  });

  it("can be cut short", () => {
    const heard = followSite(site, withRules({ hangTime: 0 }));
    expect(moves(heard)[1].streamTime - heard.ofType("call.end")[0].streamTime).toBeLessThan(0.2);
  });
});

describe("among grants", () => {
  const overlapping = (second = {}) => ({
    system: "tier3",
    calls: [call(40, 1, { superframes: 12 }), call(60, 2, { superframes: 12, ...second })],
    frames: 170,
  });
  const twoTuners = (follow) => ({ sources: [{ channels: [{ frequency: CONTROL }], follow }, {}] });

  it("a call in hand is kept against an equal one", () => {
    const heard = followSite(overlapping(), twoTuners(true));
    expect(sourcesOf(wholeCalls(heard, 12))).toEqual([1001]);
    expect(moves(heard)).toEqual([]);
  });

  it.each([
    ["a talkgroup with priority", { priority: [2] }, {}],
    ["a talkgroup listed earlier", { priority: [2, 1] }, {}],
    ["an emergency", { priority: [1] }, { emergency: true }],
  ])("%s takes the lent tuner from another call", (_, rules, second) => {
    const heard = followSite(overlapping(second), twoTuners(rules));
    expect(ends(heard)).toEqual([
      [1001, "retuned"],
      [1002, "terminator"],
    ]);
    expect(sourcesOf(wholeCalls(heard, 12))).toEqual([1002]);
  });

  it("a lone tuner that returns to two running calls joins the one with priority", () => {
    const long = { superframes: 20 };
    const calls = [call(40, 1), call(50, 2, long), call(54, 3, long)];
    for (const talkgroup of [2, 3]) {
      const heard = followSite({ system: "tier3", calls, frames: 150 }, withRules({ priority: [talkgroup] }));
      expect(sourcesOf(heard.ofType("call.end"))).toEqual([1001, 1000 + talkgroup]);
    }
  });

  it.each([[{ hold: [2] }], [{ lockout: [1] }]])("%j leaves the tuner free for the other call", (rules) => {
    const heard = followSite(overlapping(), withRules(rules));
    expect(ends(heard)).toEqual([[1002, "terminator"]]);
    expect(wholeCalls(heard, 12)).toHaveLength(1);
  });

  it.each([
    [true, [1002]],
    [false, [1001]],
  ])("with skipEncrypted %s, an encrypted call and a clear one give %j", (skipEncrypted, whole) => {
    const calls = [call(40, 1, { superframes: 20, encrypted: true }), call(70, 2, { superframes: 20 })];
    const heard = followSite({ system: "tier3", calls, frames: 220 }, withRules({ skipEncrypted }));
    expect(sourcesOf(wholeCalls(heard, 20))).toEqual(whole);
    expect(heard.ofType("call.start").filter(({ encrypted }) => encrypted)).toHaveLength(1);
  });
});

describe("the band", () => {
  it("keeps the control channel too where both fit", () => {
    const frequencies = [CONTROL, CONTROL + 62_500, CONTROL - 62_500];
    const site = { system: "tier3", frequencies, calls: [call(40, 1), call(120, 2)], frames: 180 };
    const heard = followSite(site);
    expect(sourcesOf(wholeCalls(heard, 3))).toEqual([1001, 1002]);
    expect(moves(heard).map(({ reason }) => reason)).not.toContain("control");
  });

  it("holds the control channel again after an outage, and not the call that was interrupted", () => {
    const site = { system: "tier3", calls: [call(40, 1), call(130, 2)], frames: 180 };
    const heard = followSite(site, { unplugAt: 2.7, replugAt: 7 });
    expect(moves(heard).filter(({ reason }) => reason === "call")).toHaveLength(2);
    expect(sourcesOf(wholeCalls(heard, 3))).toEqual([1002]);
  });

  it("is left again if the granted call never comes", () => {
    const site = { system: "tier3", calls: [call(40, 1, { superframes: 12 }), call(95, 2)], frames: 160 };
    const heard = followSite(site, { sites: [{ channels: { ...CHANNELS, 2: SECOND + 1e6 } }] });
    expect(ends(heard)).toEqual([[1002, "terminator"]]);
  });
});

describe("several tuners", () => {
  it("a spare that retunes late cannot take the control channel for its call's", () => {
    const sources = [{ channels: [{ frequency: CONTROL }] }, {}];
    const heard = followSite({ system: "tier3", calls: [call(40, 1)], frames: 50 }, { sources });
    const [standby, lent] = moves(heard, "tuner2");
    expect([standby.reason, lent.reason]).toEqual(["standby", "call"]);
    expect(Math.abs(CONTROL - standby.center - (SECOND - lent.center))).toBeGreaterThanOrEqual(12_500);
  });

  it("a spare takes over the control channel from one that is unplugged", () => {
    const sources = [{ channels: [{ frequency: CONTROL }] }, {}];
    const heard = followSite({ system: "tier3", calls: [call(80, 1)], frames: 140 }, { sources, unplugAt: 2 });
    expect(sourcesOf(wholeCalls(heard, 3))).toEqual([1001]);
  });
});

describe("hunting", () => {
  const site = { system: "tier3", calls: [call(80, 1)], frames: 140 };

  it("finds the live one among the listed control channels", () => {
    const channels = [FOURTH, 470e6, CONTROL].map((frequency) => ({ frequency }));
    expect(sourcesOf(wholeCalls(followSite(site, { sources: [{ channels }] }), 3))).toEqual([1001]);
  });

  it("needs no channel if the plan names the control channels", () => {
    const sites = [{ channels: CHANNELS, control: [FOURTH, CONTROL] }];
    expect(sourcesOf(wholeCalls(followSite(site, { sources: [{}], sites }), 3))).toEqual([1001]);
  });

  it.each([1, 2, 3, 4])("finds an idle Capacity Plus site's rest channel, %d carriers from the listed one", (n) => {
    const idle = { system: "capacity-plus", calls: [call(330, 1)], frames: 370 };
    const heard = followSite(idle, { sources: [{ channels: [{ frequency: FREQUENCIES[n] }] }] });
    expect(sourcesOf(wholeCalls(heard, 3))).toEqual([1001]);
  });

  it("finds the control channel again after it has moved", () => {
    const moved = siteTraffic({ ...site, frequencies: [THIRD, SECOND], calls: [call(130, 2)], frames: 190 });
    const others = moved.transmissions.map((each) => ({ ...each, start: 140 * FRAME_SECONDS }));
    const sources = [{ channels: [{ frequency: CONTROL }, { frequency: THIRD }] }];
    const heard = followSite(site, { sources, others, seconds: 330 * FRAME_SECONDS });
    expect(sourcesOf(wholeCalls(heard, 3))).toEqual([1001, 1002]);
  });
});

it("a tuner goes to the slot that an XPT site's status lists, and comes back", () => {
  const status = (destination) => {
    const slots = [0, 0, 0, 0, destination, 0].map((each) => ({ state: each ? "group" : "idle", destination: each }));
    return csbk({ name: "XPT_Site_Status", fields: { sequence: 0, freeRepeater: 1, slots } });
  };
  const talk = conversationBursts({ source: 1001, destination: 9, superframes: 6, replies: [2001] });
  const statuses = Array.from({ length: 200 }, (_, frame) => status(frame >= 30 && frame < 30 + talk.length ? 9 : 0));
  const transmissions = [
    { frequency: CONTROL, snr: 20, runs: repeaterSignal(4, statuses, []) },
    { frequency: THIRD, snr: 20, start: 30 * FRAME_SECONDS, runs: repeaterSignal(4, talk, []) },
  ];
  const sources = [{ channels: [{ frequency: CONTROL }] }];
  const heard = runFollowers({ sources, sites: [{ channels: CHANNELS }], transmissions, seconds: 12 });
  const trunk = { system: "xpt", channelNumber: 3 };
  expect(heard.ofType("call.end")).toMatchObject([
    { source: 1001, lateEntry: true, trunk },
    { source: 2001, bursts: 36, trunk },
  ]);
  expect(heard.ofType("csbk").at(-1).streamTime).toBeGreaterThan(11.5);
});
