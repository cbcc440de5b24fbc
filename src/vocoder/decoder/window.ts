/** A frame's output runs from the previous frame's centre to its own. This window fades one into the other. */

/** The window is zero from this many samples either side of the centre. */
export const REACH = 105;

export const fade = (offset: number): number => Math.min(Math.max((REACH - Math.abs(offset)) / 50, 0), 1);
