/** Keeps a map in order of the last write, and drops its oldest key once it has more than `limit`. */
export function setLatest<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, limit: number): void {
  map.delete(key);
  if (map.set(key, value).size > limit) map.delete(map.keys().next().value as Key);
}
