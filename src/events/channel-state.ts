import { z } from "zod";
import { channelEnvelope } from "./envelope.js";

export const channelStateEvents = [z.object({ type: z.literal("channel.sync"), ...channelEnvelope })] as const;
