/** Turns the events that match the rules under `alerts` into `alert` events. */
import {
  debounceTime,
  distinctUntilKeyChanged,
  filter,
  groupBy,
  map,
  merge,
  mergeMap,
  type Observable,
  type OperatorFunction,
  pipe,
  share,
  skipWhile,
} from "rxjs";
import { operator } from "../common/operator.js";
import { setLatest } from "../common/set-latest.js";
import type { AlertEvent } from "../events/alerts.js";
import type { Unstamped } from "../events/envelope.js";
import type { DibitEvent } from "../events/index.js";
import type { AlertRule } from "./schema.js";
import { matchesRule, summaryOf, type Traffic, trafficOf } from "./traffic.js";

type Alert = Unstamped<AlertEvent>;
type SourceChange = Extract<DibitEvent, { type: "source.opened" | "source.lost" }>;

/** Beyond this many subjects and calls of one rule, the oldest is forgotten. */
const MAX_REMEMBERED = 10_000;
/** A call, its grant and its alarm are one occurrence, however short the cooldown. */
const MIN_COOLDOWN_SECONDS = 4;

/** What the cooldown applies to. Another radio's emergency, or another text, is always new. */
function subjectOf({ radios, talkgroups }: AlertRule, traffic: Traffic): string {
  const { cause, source, destination, channel, text } = traffic;
  if (cause === "message") return `${cause} ${source} ${destination} ${text}`;
  if (cause === "emergency" || radios) return `${cause} ${source}`;
  return `${cause} ${talkgroups ? destination : channel}`;
}

function trafficAlert({ name: rule }: AlertRule, traffic: Traffic): Alert {
  const { seq, cause, channel, slot, callId, source, destination, group, sourceName, destinationName } = traffic;
  const parties = { source, destination, group, sourceName, destinationName };
  return { type: "alert", rule, cause, summary: summaryOf(traffic), eventSeq: seq, channel, slot, callId, ...parties };
}

function trafficAlerts(rule: AlertRule): OperatorFunction<Traffic, Alert> {
  const cooldownMs = 1000 * Math.max(rule.cooldown, MIN_COOLDOWN_SECONDS);
  return operator((emit) => {
    const times = new Map<string, number>();
    const remember = (key: string, time: number): void => setLatest(times, key, time, MAX_REMEMBERED);
    return {
      next(traffic) {
        const { callId, cause } = traffic;
        const call = callId && `${callId} ${cause}`;
        if (!matchesRule(rule, traffic) || (call && times.has(call))) return;
        const [subject, time] = [subjectOf(rule, traffic), Date.parse(traffic.time)];
        if (call) remember(call, time);
        // The clock may have been set back.
        if (Math.abs(time - (times.get(subject) ?? -Infinity)) < cooldownMs) return;
        remember(subject, time);
        emit(trafficAlert(rule, traffic));
      },
    };
  });
}

function sourceAlert({ name: rule }: AlertRule, event: SourceChange): Alert {
  const { name, seq: eventSeq } = event;
  return event.type === "source.lost"
    ? { type: "alert", rule, cause: "source-down", summary: `Source ${name} is down: ${event.reason}`, eventSeq, name }
    : { type: "alert", rule, cause: "source-up", summary: `Source ${name} works again.`, eventSeq, name };
}

/** A source counts as down, or as up again, once it has been so for `seconds`. */
function sourceAlerts(rule: AlertRule, seconds: number): OperatorFunction<DibitEvent, Alert> {
  return pipe(
    filter((event): event is SourceChange => event.type === "source.opened" || event.type === "source.lost"),
    groupBy(({ name }) => name),
    mergeMap((changes) =>
      changes.pipe(
        distinctUntilKeyChanged("type"),
        debounceTime(1000 * seconds),
        skipWhile(({ type }) => type === "source.opened"),
        distinctUntilKeyChanged("type"),
      ),
    ),
    map((change) => sourceAlert(rule, change)),
  );
}

export function raiseAlerts(rules: readonly AlertRule[], events: Observable<DibitEvent>): Observable<Alert> {
  const traffic = events.pipe(
    map(trafficOf),
    filter((each) => each !== null),
    share(),
  );
  return merge(
    ...rules.map((rule) =>
      rule.sourceDown === undefined
        ? traffic.pipe(trafficAlerts(rule))
        : events.pipe(sourceAlerts(rule, rule.sourceDown)),
    ),
  );
}
