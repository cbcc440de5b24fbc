/** The daemon's HTTP API. URLs are relative, so the page works behind a reverse proxy at any path. */
import { DibitError } from "../../../common/errors.js";
import { token } from "./token.js";

export type Query = Record<string, string>;

/** A page of the history. */
export interface Page<Item> {
  /** Newest first. */
  items: Item[];
  next: string | null;
}

const TIMEOUT_MS = 20_000;
const POLL_MS = 3000;

export const BASE_URL = new URL(".", location.href);

/** The token goes in the query, because download links cannot send headers. */
export function apiUrl(path: string, query: Query = {}): string {
  const url = new URL(`v1/${path}`, BASE_URL);
  url.search = String(new URLSearchParams({ ...query, ...(token && { token }) }));
  return url.href;
}

/** A download. Its CSV suits a spreadsheet in this browser's time zone and language. */
export function exportUrl(path: string, query: Query, format: string): string {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const decimal = (0.5).toLocaleString().includes(",") ? "comma" : "point";
  return apiUrl(path, { ...query, export: format, ...(format === "csv" && { timeZone, decimal }) });
}

/** `file` is a call's `recording`. */
export const recordingUrl = (file: string): string =>
  apiUrl(`recordings/${file.split("/").map(encodeURIComponent).join("/")}`);

/** Every failure is thrown as a DibitError. */
export async function get<Body>(path: string, query?: Query): Promise<Body> {
  const options: RequestInit = { cache: "no-store", signal: AbortSignal.timeout(TIMEOUT_MS) };
  const response = await fetch(apiUrl(path, query), options).catch(() => null);
  const body: unknown = await response?.json().catch(() => null);
  if (response?.ok && body) return body as Body;
  const { code = "disconnected", message = "The daemon does not answer." } = (body ?? {}) as Partial<DibitError>;
  throw new DibitError(code, message);
}

/** Polls while the page is visible. The listener gets null when a request fails. */
export async function poll<Body>(path: string, listener: (body: Body | null) => void): Promise<void> {
  if (!document.hidden) listener(await get<Body>(path).catch(() => null));
  setTimeout(() => poll(path, listener), POLL_MS);
}
