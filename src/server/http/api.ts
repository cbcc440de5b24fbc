/** The HTTP routes under /v1. */

import { DibitError } from "../../common/errors.js";
import type { MapSettings } from "../../events/map.js";
import type { Trunking } from "../../events/trunked-sites.js";
import type { History } from "../../history/history.js";
import { RECORD_KINDS } from "../../history/records.js";
import type { NameLists } from "../../names/stage.js";
import type { Health } from "../health.js";
import type { Metrics } from "../metrics.js";
import { EVENTS_PATH } from "../settings.js";
import type { ClientRegistry } from "../websocket/client-registry.js";
import { type RequestContext, send, sendJson } from "./context.js";
import { serveHistory } from "./history.js";
import { serveRecent } from "./recent.js";
import { serveRecording } from "./recordings.js";
import { type Signals, serveSignal } from "./signal.js";
import { serveUsage, USAGE_KINDS } from "./usage.js";

export interface Services {
  health: Health;
  metrics: Metrics;
  signals: Signals;
  sites: { report(): Trunking };
  history?: History;
  names?(): NameLists;
  /** The path of the recordings folder. */
  recordings?: string;
  map?: MapSettings;
}

const RECORDINGS_PATH = "/v1/recordings/";

type Route = (context: RequestContext, services: Services, clientRegistry: ClientRegistry) => Promise<void> | void;

function requireService<Service>(service: Service | undefined, key: "history" | "recordings"): Service {
  if (service) return service;
  throw new DibitError(`no-${key}`, `This daemon keeps no ${key}. Add "${key}" to its YAML file.`);
}

const historyRoutes = (Object.keys(RECORD_KINDS) as (keyof typeof RECORD_KINDS)[]).map((kind): [string, Route] => [
  `/v1/history/${kind}`,
  (context, { history, names }) => serveHistory(context, requireService(history, "history"), kind, names?.()),
]);

const usageRoutes = USAGE_KINDS.map((kind): [string, Route] => [
  `/v1/usage/${kind}`,
  (context, { history, names }) => serveUsage(context, requireService(history, "history"), kind, names?.()),
]);

const ROUTES: Record<string, Route> = {
  [EVENTS_PATH]({ request }) {
    const example = `npx wscat --connect ws://${request.headers.host}${EVENTS_PATH}?since=0`;
    throw new DibitError("websocket-only", `Events are JSON messages on a WebSocket. Try: ${example}`);
  },
  "/v1/channels": ({ response }, _, clientRegistry) => sendJson(response, clientRegistry.overview),
  "/v1/recent": (context, _, clientRegistry) => serveRecent(context, clientRegistry),
  "/v1/signal": (context, { signals }, clientRegistry) => serveSignal(context, signals, clientRegistry),
  "/v1/trunking": ({ response }, { sites }) => sendJson(response, sites.report()),
  ...Object.fromEntries([...historyRoutes, ...usageRoutes]),
  [RECORDINGS_PATH]: (context, { recordings }) =>
    serveRecording(
      context,
      requireService(recordings, "recordings"),
      context.url.pathname.slice(RECORDINGS_PATH.length),
    ),
  "/v1/map": ({ response }, { map = null }) => sendJson(response, { map }),
  "/v1/health": async ({ response }, { health }) => sendJson(response, await health.report()),
  async "/v1/metrics"({ response }, { health, metrics }, clientRegistry) {
    const values = {
      health: await health.report(),
      clients: clientRegistry.size,
      openCalls: clientRegistry.overview.calls.length,
    };
    send(response, metrics.contentType, await metrics.text(values));
  },
};

export function findRoute(path: string): Route {
  const route = ROUTES[path.startsWith(RECORDINGS_PATH) ? RECORDINGS_PATH : path];
  if (route) return route;
  throw new DibitError("not-found", `Nothing is here. There are ${Object.keys(ROUTES).join(", ")}.`);
}
