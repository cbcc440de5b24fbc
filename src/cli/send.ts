import { firstValueFrom, of, ReplaySubject, timeout } from "rxjs";
import { endpointOf } from "../client/address.js";
import { DibitClient } from "../client/client.js";
import type { EventOf } from "../client/protocol.js";
import type { TransmitProgress, TransmitRequest } from "../client/transmission.js";
import { DibitError } from "../common/errors.js";
import { printable, toJson } from "../common/printable.js";
import { loadScript } from "../config/transmit-script.js";
import { readSpeech } from "../tx/speech.js";
import { type FlagRequest, type RequestFlags, requestsOf, usageError } from "./send-requests.js";

interface Flags extends RequestFlags {
  url: string;
  token?: string;
  json?: boolean;
}

/** A radio may need some seconds for a fix, and then for the channel. */
const POSITION_TIMEOUT_SECONDS = 30;

async function withSpeech({ audio, ...request }: FlagRequest): Promise<TransmitRequest> {
  return (audio ? { ...request, samples: await readSpeech(audio) } : request) as TransmitRequest;
}

function prepareRequests(path: string | undefined, flags: Flags): Promise<TransmitRequest[]> {
  const { url: _, token: __, json: ___, ...given } = flags;
  if (!path) return Promise.all(requestsOf(given).map(withSpeech));
  const { station, ...others } = given;
  if (Object.keys(others).length > 0) throw usageError();
  return loadScript(path).each((request) => withSpeech({ station, ...request }));
}

/** Unlike a long-running client, the command gives up if its first attempt fails. */
async function connect({ url, token }: Flags): Promise<DibitClient> {
  const endpoint = endpointOf(url, token);
  if (!endpoint.token) {
    throw new DibitError("token-needed", "Transmitting needs the daemon's token. Set DIBIT_TOKEN, or give --token.");
  }
  const client = new DibitClient(url, { token, events: ["position"] });
  const error = await new Promise<DibitError | undefined>((resolve) =>
    client.on("status", (status) => resolve("error" in status ? status.error : undefined)),
  );
  if (!error) return client;
  client.close();
  const message =
    error.code === "unauthorized"
      ? `Cannot connect to ${endpoint.url.host}: the token is wrong.`
      : `${error.message}${error.code === "disconnected" ? ' Is "dibit run" running there?' : ""}`;
  throw new DibitError("connect-failed", message, { cause: error });
}

function describe(event: TransmitProgress): string {
  const recipient = event.destination === null ? "" : ` to ${event.group ? "group " : ""}${event.destination}`;
  const reason = "reason" in event && event.reason !== "complete" ? ` (${event.reason})` : "";
  return `${event.kind}${recipient}: ${event.type.replace("transmit.", "")}${reason}`;
}

/** Prints the request's events, and throws unless it was delivered. */
async function deliver(client: DibitClient, request: TransmitRequest, json?: boolean): Promise<void> {
  const onProgress = (event: TransmitProgress): void => console.log(json ? toJson(event) : printable(describe(event)));
  const last = await client.transmit(request, { onProgress }).catch((error: unknown) => {
    if (!(error instanceof DibitError) || error.code !== "disconnected") throw error;
    throw new DibitError("connection-lost", "The daemon closed the connection, which ends the transmission.");
  });
  if ("reason" in last && last.reason !== "complete")
    throw new DibitError(last.reason, `Not delivered. ${describe(last)}.`);
}

/** Also waits for the position, and prints it. The response to a USBD poll has no source. */
async function locate(
  client: DibitClient,
  request: Extract<TransmitRequest, { kind: "position-request" }>,
  json?: boolean,
): Promise<void> {
  const { destination, format } = request;
  const positions = new ReplaySubject<EventOf<"position">>(1);
  const stop = client.on("position", (event) => {
    if (event.source === (format === "usbd" ? null : destination)) positions.next(event);
  });
  await deliver(client, request, json);
  const answer = positions.pipe(timeout({ first: 1000 * POSITION_TIMEOUT_SECONDS, with: () => of(null) }));
  const position = await firstValueFrom(answer).finally(stop);
  if (!position)
    throw new DibitError("no-response", `${destination} sent no position within ${POSITION_TIMEOUT_SECONDS} s.`);
  console.log(json ? toJson(position) : `${destination} is at ${position.latitude}, ${position.longitude}`);
}

/** Stops at the first request that fails. */
export async function send(path: string | undefined, flags: Flags): Promise<void> {
  const requests = await prepareRequests(path, flags);
  const client = await connect(flags);
  try {
    for (const request of requests) {
      if (request.kind === "position-request" && !request.group) await locate(client, request, flags.json);
      else await deliver(client, request, flags.json);
    }
  } finally {
    client.close();
  }
}
