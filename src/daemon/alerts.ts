import { asapScheduler, observeOn } from "rxjs";
import { raiseAlerts } from "../alerts/alerts.js";
import { includesChannel } from "../alerts/traffic.js";
import type { Warn } from "../common/errors.js";
import type { Log } from "../common/log.js";
import { suggest } from "../common/suggest.js";
import type { Config } from "../config/load.js";
import type { Source } from "./messages.js";
import type { EventSource } from "./reception.js";

type AlertsConfig = Pick<Config, "alerts" | "sites"> & { sources: readonly Source[] };

/** A misspelt channel would silence its rule. Discovery and other sites bring names that the file does not have. */
export function warnOfUnknownChannels({ alerts = [], sources, sites }: AlertsConfig, warn: Warn): void {
  if (sites || sources.some(({ discover }) => discover)) return;
  const known = sources.flatMap(({ channels }) => channels.map(({ name }) => name));
  for (const { name, channels = [] } of alerts) {
    for (const channel of channels.filter((each) => !includesChannel(known, each))) {
      warn(`The alert "${name}" is for the channel "${channel}", which no source has. ${suggest(channel, known)}`);
    }
  }
}

/** An alert is published just after the event that raised it, so that every output still gets events in order. */
export function alertSource(config: AlertsConfig, log: Log): EventSource {
  warnOfUnknownChannels(config, (message) => log.warn(message));
  return {
    async run(bus) {
      raiseAlerts(config.alerts ?? [], bus.events)
        .pipe(observeOn(asapScheduler))
        .subscribe((alert) => bus.publish([alert]));
    },
  };
}
