import { z } from "zod";

/** What the lists of radios and talkgroups add to an event that has addresses. */
export const addressNames = {
  sourceName: z.string().optional().describe("From the list of radios"),
  destinationName: z.string().optional().describe("From the list of talkgroups, or of radios"),
};
