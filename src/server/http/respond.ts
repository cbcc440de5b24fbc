import type { ServerResponse } from "node:http";
import type { Logger } from "pino";
import { DibitError } from "../../common/errors.js";
import { toJson } from "../../common/printable.js";
import { consoleFile } from "../../console/files.js";
import { checkHost, checkOrigin, checkToken, type Rejection } from "../access-control.js";
import type { ServerSettings } from "../settings.js";
import type { ClientRegistry } from "../websocket/client-registry.js";
import { findRoute, type Services } from "./api.js";
import { JSON_TYPE, type RequestContext, send } from "./context.js";
import { type EditingServices, isEditingRoute, serveEditing } from "./editing.js";

export interface HttpOptions {
  settings: ServerSettings;
  services: Services;
  editing?: EditingServices;
  log: Logger;
}

/** Any other error code is a server-side problem and gets 503. */
const STATUS_BY_CODE: Record<string, number> = {
  "bad-query": 400,
  "bad-filter": 400,
  "bad-body": 400,
  unauthorized: 401,
  forbidden: 403,
  "editing-off": 403,
  "may-not-edit": 403,
  "not-found": 404,
  "no-history": 404,
  "no-recordings": 404,
  "bad-method": 405,
  "no-samples": 409,
  "not-set-up": 409,
  "already-set-up": 409,
  "file-changed": 409,
  "cannot-edit": 409,
  "too-large": 413,
  "bad-range": 416,
  "bad-change": 422,
  "websocket-only": 426,
};

const HEADER_BY_STATUS: Record<number, [string, string]> = {
  401: ["WWW-Authenticate", "Bearer"],
  405: ["Allow", "GET, HEAD"],
};

const PREFLIGHT_HEADERS = {
  "Access-Control-Allow-Headers": "Authorization, Content-Type, Range",
  "Access-Control-Allow-Methods": "POST, PATCH, DELETE",
  "Access-Control-Max-Age": 600,
};

function throwIfRejected(rejection: Rejection | null): void {
  if (rejection) throw new DibitError(rejection.status === 401 ? "unauthorized" : "forbidden", rejection.message);
}

function sendError(response: ServerResponse, { code, message, field }: DibitError): void {
  const status = STATUS_BY_CODE[code] ?? 503;
  if (status in HEADER_BY_STATUS && !response.hasHeader("Allow")) response.setHeader(...HEADER_BY_STATUS[status]);
  send(response, JSON_TYPE, `${toJson({ code, message, field })}\n`, status);
}

async function serve(
  context: RequestContext,
  { settings, services, editing }: HttpOptions,
  clientRegistry: ClientRegistry,
): Promise<void> {
  const { request, response, url } = context;
  const { headers, method } = request;
  throwIfRejected(checkHost(headers, settings) ?? checkOrigin(headers, settings));
  if (headers.origin) response.setHeader("Access-Control-Allow-Origin", headers.origin);
  // A CORS preflight request carries no token.
  if (method === "OPTIONS") return void response.writeHead(204, PREFLIGHT_HEADERS).end();
  if (isEditingRoute(url.pathname)) {
    throwIfRejected(checkToken(headers, url, settings));
    return serveEditing(context, settings, editing);
  }
  if (method !== "GET" && method !== "HEAD")
    throw new DibitError(
      "bad-method",
      'Only GET and HEAD are answered. To transmit, use "dibit send" or the WebSocket.',
    );
  const file = url.pathname.startsWith("/v1/") ? null : consoleFile(url.pathname, settings.map);
  if (file) return void response.writeHead(200, file.headers).end(file.body);
  throwIfRejected(checkToken(headers, url, settings));
  await findRoute(url.pathname)(context, services, clientRegistry);
}

/** Handles an HTTP request other than a WebSocket upgrade. Never rejects. */
export async function respond(
  context: RequestContext,
  options: HttpOptions,
  clientRegistry: ClientRegistry,
): Promise<void> {
  const { request, response } = context;
  response.setHeader("X-Content-Type-Options", "nosniff").setHeader("Cache-Control", "no-store");
  // An <audio> element on another site sends no Origin header, so tell the browser to block it.
  const allowsCrossOrigin = options.settings.allowedOrigins.length > 0 || request.headers.origin;
  if (!allowsCrossOrigin) response.setHeader("Cross-Origin-Resource-Policy", "same-origin");
  try {
    await serve(context, options, clientRegistry);
  } catch (error) {
    // Destroy the connection, so that an interrupted download does not look complete.
    if (response.headersSent) return void response.destroy();
    if (error instanceof DibitError) return sendError(response, error);
    options.log.error(`A request has failed: ${(error as Error).message}`);
    sendError(response, new DibitError("internal", "The request has failed. The daemon's log says why."));
  }
}
