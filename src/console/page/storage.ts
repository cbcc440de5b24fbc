/** What the browser keeps between visits. Where storage is forbidden or full, it is simply not kept. */

type Shelf = "localStorage" | "sessionStorage";

const PREFIX = "dibit.v1.";

export function recall(key: string, shelf: Shelf = "localStorage"): unknown {
  try {
    return JSON.parse(window[shelf].getItem(PREFIX + key) ?? "null");
  } catch {
    return null;
  }
}

/** Null forgets. */
export function keep(key: string, value: unknown, shelf: Shelf = "localStorage"): void {
  try {
    if (value === null) window[shelf].removeItem(PREFIX + key);
    else window[shelf].setItem(PREFIX + key, JSON.stringify(value));
  } catch {}
}
