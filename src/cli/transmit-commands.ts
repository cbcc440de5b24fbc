/** Declares the `encode` and `send` commands. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { MAX_ADDRESS } from "../common/address.js";
import { file, integer, number, rate } from "./flags.js";

function coordinates(text: string): { latitude: number; longitude: number } {
  const parts = text.split(",");
  if (parts.length !== 2) throw new InvalidArgumentError("Give degrees north and east, as 51.5007,-0.1246.");
  return { latitude: number(-90, 90)(parts[0]), longitude: number(-180, 180)(parts[1]) };
}

const FORMATS = ["tms", "standard", "hytera", "udt", "lrrp", "lip", "usbd"];

export function declareTransmitCommands(program: Command): void {
  program
    .command("encode")
    .description("render the transmissions of a script to an IQ file")
    .argument("<script>", "a YAML file with a station and what it sends")
    .requiredOption("--out <file>", "the file to write; its suffix is .cf32, .cs16, .cs8 or .cu8", file)
    .option("--rate <hz>", "samples a second, such as 48k or 2M (default: by the file's name, else 48k)", rate)
    .action(async (path, flags) => (await import("./encode.js")).encode(path, flags));

  program
    .command("send")
    .description("have a running daemon transmit; this needs a licence")
    .argument("[script]", "a YAML file of requests, in place of the flags that make one")
    .option("--url <url>", "the daemon: HOST, HOST:PORT or a URL", "127.0.0.1:8480")
    .addOption(new Option("--token <token>", "its token").env("DIBIT_TOKEN"))
    .option("--station <name>", "which of its stations")
    .option("--to <id>", "the radio or talkgroup", integer(0, MAX_ADDRESS))
    .option("--group", "the destination is a talkgroup")
    .option("--slot <slot>", "1 or 2 (default: the station's)", integer(1, 2))
    .option("--text <text>", "send this message")
    .option("--position <lat,lon>", "send this position", coordinates)
    .option("--locate", "ask for the radio's position, and print it")
    .addOption(
      new Option("--registration <action>", "send this ARS message").choices(["register", "deregister", "query"]),
    )
    .addOption(
      new Option("--format <format>", "the dialect of the message, position or request for it").choices(FORMATS),
    )
    .option("--confirmed", "have the data confirmed")
    .option("--dual-slot", "send the data in both slots")
    .option("--preambles <count>", "wake the radio with this many preambles first", integer(0, 100))
    .option("--audio <file>", "speak this WAV file", file)
    .option("--alias <text>", "the talker alias to speak under")
    .option("--emergency", "make it an emergency call, which goes first")
    .option("--broadcast", "make it a one-way call to the talkgroup")
    .option("--ovcm", "make it an open voice call, which any radio may join")
    .option("--priority <level>", "the call's priority, from 0 to 3", integer(0, 3))
    .option("--call-setup", "ask the radio to accept a private call; with --audio, speak only if it does")
    .option("--radio-check", "ask whether the radio is there")
    .option("--call-alert", "page the radio")
    .option("--emergency-alarm", "raise an alarm in the talkgroup")
    .option("--wait", "let speech wait for a busy channel, as data does")
    .option("--json", "print JSON Lines")
    .action(async (path, flags) => (await import("./send.js")).send(path, flags));
}
