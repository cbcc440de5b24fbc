#!/usr/bin/env node
/** The commands and their flags. Each command is imported only when it runs, which keeps start-up short. */
import { Argument, Command, Option } from "commander";
import { MAX_ADDRESS } from "../common/address.js";
import { DibitError } from "../common/errors.js";
import { printable } from "../common/printable.js";
import { VERSION } from "../common/version.js";
import { SYSTEMS } from "../import/setup.js";
import { file, frequency, integer, listOf, normaliseArguments, number, ppm, rate, seconds } from "./flags.js";
import {
  eventsOption,
  formatOption,
  logLevel,
  withFileOptions,
  withOutputOptions,
  withTunerOptions,
} from "./options.js";
import { declareTransmitCommands } from "./transmit-commands.js";

const ANY_PORT = "port of the console and the API (default: 8480, or a free one if that is taken)";

const examples = (...lines: string[]): string => ["\nExamples:", ...lines].join("\n  dibit ");

const program = new Command("dibit")
  .description("A software-defined modem for DMR.")
  .version(VERSION)
  .showHelpAfterError("Add --help to see the options.")
  .addHelpText("after", examples("listen 439.4125", "scan --from 430 --to 440", "demo --play", "listen --help"));

const listen = program
  .command("listen")
  .description("play the calls on a frequency, with no set-up, and serve the console")
  .argument(
    "<frequency...>",
    "such as 439.4125, in MHz unless it has a unit",
    listOf(frequency, (text) => [text]),
  )
  .option("--discover", "also decode every other DMR carrier in the band")
  .option("--save <file>", "write the YAML file that does the same, for dibit run", file)
  .option("--console-port <port>", ANY_PORT, integer(0, 65535))
  .addHelpText("after", examples("listen 439.4125 --audio-dir calls", "listen 439.4125 --tuner rtl_tcp --host attic"))
  .action(async (frequencies, flags) => (await import("./listen.js")).listen(frequencies, flags));
withOutputOptions(withTunerOptions(listen), "play the calls on the speaker (the default)")
  .option("--no-play", "leave the speaker silent")
  .option("--quiet", "print no events");
withFileOptions(listen).addOption(logLevel("warn"));

const demo = program
  .command("demo")
  .description("receive a simulated band; needs no tuner")
  .option("--seconds <n>", "stop after this long", seconds)
  .option("--ppm <ppm>", "the error of the simulated tuner's crystal (default: 6)", number(-100, 100))
  .option("--port <port>", ANY_PORT, integer(0, 65535))
  .action(async (flags) => (await import("./demo.js")).demo(flags));
withOutputOptions(demo).addOption(logLevel("warn"));

const run = program
  .command("run")
  .description("receive from the sources in a YAML file, and serve their events")
  .argument("[config]", "the YAML file (default: dibit.yaml; if there is none, the console sets one up)")
  .option("--port <port>", "port of the console and the API (default: server.port, or 8480)", integer(0, 65535))
  .action(async (path, flags) => (await import("./run.js")).run(path, flags));
withFileOptions(withOutputOptions(run)).option("--quiet", "print no events").addOption(logLevel("info"));

program
  .command("check")
  .description("list every error in a YAML file, without opening a device")
  .argument("[config]", "the YAML file", "dibit.yaml")
  .action(async (path) => (await import("./check.js")).check(path));

program
  .command("import")
  .description("print the YAML for a set-up of sdrtrunk, trunk-recorder, dsd-fme or DSDPlus")
  .argument("<file>", "the playlist, config.json, channel map or DSDPlus.frequencies")
  .addOption(new Option("--system <type>", "the trunking system, if the file does not say").choices(SYSTEMS))
  .action(async (path, flags) => (await import("./import.js")).importFile(path, flags));

const decode = program
  .command("decode")
  .description("decode a recording as fast as possible")
  .argument("<file>", "the recording, or - for standard input")
  .addOption(formatOption())
  .option("--rate <hz>", "samples a second, such as 2.4M or 48k", rate)
  .option("--center <hz>", "the frequency it was tuned to, such as 439.1M", frequency)
  .option(
    "--channel <hz>",
    "a frequency to decode; repeats (default: the centre)",
    listOf(frequency, (text) => [text]),
  )
  .option("--discover", "find and decode every DMR carrier in the recording")
  .option(
    "--ppm <ppm>",
    "the error of the tuner that recorded it, or auto (default: auto with --discover, else 0)",
    ppm,
  )
  .option("--threads <n>", "threads that share the channels (default: as the work needs)", integer(1, 64))
  .option("--colour-code <list>", "take only these colour codes, 0 to 15", listOf(integer(0, 15)))
  .option("--slot <list>", "take only this slot, 1 or 2", listOf(integer(1, 2)))
  .action(async (path, flags) => (await import("./decode.js")).decode(path, flags));
withFileOptions(withOutputOptions(decode));

const scan = program
  .command("scan")
  .description("list the DMR channels in a band, as a table and as YAML")
  .argument("[input]", "a recording, or a YAML file whose sources to scan (default: a tuner)")
  .option("--center <hz>", "the middle of the band, such as 439.1M", frequency)
  .option("--from <hz>", "sweep from this frequency, such as 430M", frequency)
  .option("--to <hz>", "sweep up to this frequency", frequency)
  .option("--seconds <n>", "how long to listen (default: 30, more for a wide sweep, or all of a recording)", seconds)
  .addOption(formatOption())
  .option("--json", "print JSON Lines")
  .addHelpText("after", examples("scan --center 439.1", "scan --from 430 --to 440 --seconds 300"))
  .action(async (input, flags) => (await import("./scan.js")).scan(input, flags));
withTunerOptions(scan);

declareTransmitCommands(program);

program
  .command("watch")
  .description("print the events of a running daemon, and reconnect when it goes away")
  .argument("[address]", "the daemon's host, host:port or URL", "127.0.0.1:8480")
  .option("--json", "print JSON Lines")
  .addOption(eventsOption())
  .option("--channel <list>", "only these channels, by name", listOf(String))
  .option("--slot <list>", "only this slot, 1 or 2", listOf(integer(1, 2)))
  .option("--colour-code <list>", "only these colour codes", listOf(integer(0, 15)))
  .option("--source <list>", "only from these radios", listOf(integer(0, MAX_ADDRESS)))
  .option("--destination <list>", "only to these talkgroups or radios", listOf(integer(0, MAX_ADDRESS)))
  .option(
    "--since <seq>",
    "first print the retained events after this one; 0 gives all",
    integer(0, Number.MAX_SAFE_INTEGER),
  )
  .addOption(new Option("--token <token>", "the daemon's token").env("DIBIT_TOKEN"))
  .action(async (address, flags) => (await import("./watch.js")).watch(address, flags));

program
  .command("schema")
  .description("print the JSON Schema of the YAML file, for editors, or of the events")
  .addArgument(new Argument("<of>").choices(["config", "events"]))
  .action(async (of: "config" | "events") => {
    const { JSON_SCHEMAS } = await import("../config/json-schema.js");
    console.log(JSON.stringify(JSON_SCHEMAS[of](), null, 2));
  });

program
  .command("devices")
  .description("list the tuners, and any driver library that is missing")
  .option("--local", "leave out the SoapySDR modules that search the network")
  .option("--json", "print JSON Lines")
  .action(async (flags) => (await import("./devices.js")).devices(flags));

// A broken standard error cannot be reported anywhere, and must not stop reception.
process.stderr.on("error", () => {});

try {
  await program.parseAsync(normaliseArguments(process.argv));
} catch (error) {
  if (!(error instanceof DibitError)) throw error;
  console.error(`dibit: ${error.message.split("\n").map(printable).join("\n")}`);
  process.exitCode = 1;
}
