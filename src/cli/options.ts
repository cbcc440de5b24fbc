/** The options that several commands take. */
import { type Command, Option } from "commander";
import { AUDIO_FORMATS } from "../audio/formats.js";
import { FILE_FORMATS } from "../sdr/file/schema.js";
import { SOURCE_TYPES } from "../sdr/sources.js";
import { file, folder, gain, integer, listOf, ppm, rate } from "./flags.js";

const TUNERS = SOURCE_TYPES.filter(({ tuner }) => tuner).map(({ type }) => type);

export const eventsOption = (): Option =>
  new Option(
    "--events <list>",
    "events to print, such as call.*,csbk (default: all but voice, burst and spectrum)",
  ).argParser(listOf(String));

export const logLevel = (level: string): Option =>
  new Option("--log-level <level>", "what to log on standard error")
    .choices(["debug", "info", "warn", "error", "silent"])
    .default(level);

/** `play` describes the flag, whose default differs. */
export const withOutputOptions = (command: Command, play = "play the calls on the speaker"): Command =>
  command
    .option("--json", "print JSON Lines")
    .addOption(eventsOption())
    .option("--audio-dir <dir>", "record each call in this folder, as audio and JSON", folder)
    .addOption(
      new Option("--audio-format <format>", "the format of those recordings (default: wav)").choices(AUDIO_FORMATS),
    )
    .option("--play", play);

const files = listOf(file, (text) => [text]);

export const withFileOptions = (command: Command): Command =>
  command
    .option("--radios <file>", "name radios from this list, such as radioid.net's user.csv; repeats", files)
    .option("--talkgroups <file>", "name talkgroups from this list; repeats", files)
    .option("--pcap <file>", "write the IP datagrams to this file, for Wireshark", file);

export const withTunerOptions = (command: Command): Command =>
  command
    .addOption(new Option("--tuner <type>", "the type of tuner (default: that of the first one found)").choices(TUNERS))
    .option("--device <id>", "the tuner's index, serial number or SoapySDR arguments, from dibit devices")
    .option("--host <host>", "the host of a network tuner (default: 127.0.0.1)")
    .option("--port <port>", "its port (default: 1234 for rtl_tcp, 5555 for spyserver)", integer(1, 65535))
    .option("--rate <hz>", "samples a second, such as 2.4M", rate)
    .option("--gain <db>", "the tuner's gain, auto or agc (default: auto)", gain)
    .option("--ppm <ppm>", "the error of the tuner's crystal (default: auto)", ppm);

export const formatOption = (): Option =>
  new Option("--format <format>", "how a recording is stored (default: by its header or name)").choices(FILE_FORMATS);
