/** The client of a running daemon, for Node and browsers, and the types of its events. docs/client.md describes it. */
export { type ClientOptions, DibitClient, type Status } from "./client/client.js";
export type { Audio, EventOf, Filters, Gap, Hello } from "./client/protocol.js";
export { DibitError } from "./common/errors.js";
export type { DibitEvent } from "./events/index.js";
