/** The events that the daemon retains for replay. */
import { DibitError } from "../../common/errors.js";
import type { ClientRegistry } from "../websocket/client-registry.js";
import { parseSubscriptionQuery } from "../websocket/requests.js";
import { JSON_TYPE, type RequestContext, send } from "./context.js";

/** As many as are retained of one type. */
const MAX_LIMIT = 5000;

export function serveRecent({ url, response }: RequestContext, clientRegistry: ClientRegistry): void {
  const query = new URLSearchParams(url.search);
  const limit = Number(query.get("limit") || MAX_LIMIT);
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT) {
    throw new DibitError("bad-query", `limit: Give a whole number from 1 to ${MAX_LIMIT}.`);
  }
  query.delete("limit");
  const newestFirst = clientRegistry.retained(parseSubscriptionQuery(query)).slice(-limit).reverse();
  send(response, JSON_TYPE, `{"items":[${newestFirst.map(({ json }) => json).join()}]}\n`);
}
