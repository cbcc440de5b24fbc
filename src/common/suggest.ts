import leven from "leven";

/** Returns a "Did you mean" hint for an unknown `word`, or lists the known words if none is close. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.toLowerCase();
  const distanceTo = (name: string): number => (name.startsWith(typed) ? 1 : leven(typed, name));
  const [nearest] = known
    .map((name) => ({ name, distance: distanceTo(name.toLowerCase()) }))
    .filter(({ name, distance }) => distance <= Math.max(2, name.length / 3))
    .sort((a, b) => a.distance - b.distance);
  if (nearest) return `Did you mean "${nearest.name}"?`;
  return known.length ? `Known here: ${known.join(", ")}.` : "There are none.";
}
