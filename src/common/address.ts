/** The id of a radio or a talkgroup has 24 bits. */
export const MAX_ADDRESS = 0xffffff;
