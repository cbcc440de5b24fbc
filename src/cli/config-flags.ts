/** The flags that stand for keys of the YAML file, and override them. */
import { resolve } from "node:path";
import type { AudioFormat } from "../audio/formats.js";
import { DibitError } from "../common/errors.js";
import type { DaemonConfig } from "../daemon/daemon.js";

export interface ConfigFlags {
  audioDir?: string;
  audioFormat?: AudioFormat;
  play?: boolean;
  pcap?: string;
  radios?: string[];
  talkgroups?: string[];
}

type Recordings = DaemonConfig["recordings"];

export function recordingsOf({ audioDir, audioFormat }: ConfigFlags, configured?: Recordings): Recordings {
  const path = audioDir ? resolve(audioDir) : configured?.path;
  if (audioFormat && !path) throw new DibitError("no-recordings", "--audio-format needs --audio-dir.");
  return path ? { ...configured, path, format: audioFormat ?? configured?.format } : undefined;
}

export async function withFlags<Config extends DaemonConfig>(config: Config, flags: ConfigFlags): Promise<Config> {
  const { audioDir, play, pcap = config.pcap, radios = config.radios, talkgroups = config.talkgroups } = flags;
  if (config.vocoder === "none" && (play || audioDir)) {
    throw new DibitError("no-vocoder", `${play ? "--play" : "--audio-dir"} needs a vocoder, but "vocoder" is none.`);
  }
  const speaker = config.speaker ?? (play ? (await import("../config/audio.js")).speaker.parse({}) : undefined);
  return { ...config, pcap, radios, talkgroups, speaker, recordings: recordingsOf(flags, config.recordings) };
}
