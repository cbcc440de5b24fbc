import { type ChildProcess, fork } from "node:child_process";
import { backOffSeconds, STABLE_MS } from "../../common/back-off.js";
import type { Warn } from "../../common/errors.js";
import type { CallInfo, SpeechChunk, SpeechListener } from "../listener.js";
import type { SpeakerSettings } from "../settings.js";
import { CallSelector } from "./call-selector.js";
import type { Backend, FromPlayer, ToPlayer } from "./messages.js";

const OPEN_TIMEOUT_MS = 10_000;
const CLOSE_TIMEOUT_MS = 1700;
/** For a card that worked earlier. One that never opened is not retried. */
const FIRST_RETRY_SECONDS = 1;

/** In the order in which they are tried. The package does not compile on 64-bit ARM. */
const BACKENDS: Backend[] = ["speaker", "pw-play", "paplay", "aplay"];
/** Those that know ALSA's device names. */
const ALSA_BACKENDS: Backend[] = ["speaker", "aplay"];

const NO_CARD = "no sound card can be opened";
const ADVICE = "Check the sound card, or install a player (Debian: alsa-utils)";

/** Selects the calls to play and sends them to a child process. If that process fails, only the sound is lost. */
export class Speaker implements SpeechListener {
  /** One for each side: two in stereo mode, otherwise one. */
  private readonly selectors: CallSelector[];
  private player?: ChildProcess;
  private state: "opening" | "open" | "reopening" | "off" = "opening";
  private ended: Promise<void> = Promise.resolve();
  private readonly readyWaiters: (() => void)[] = [];
  private retryTimer?: NodeJS.Timeout;
  private failures = 0;
  private openedAt = 0;
  private live = true;

  constructor(
    private readonly settings: SpeakerSettings,
    private readonly warn: Warn,
  ) {
    this.selectors = Array.from({ length: settings.mode === "stereo" ? 2 : 1 }, () => new CallSelector(settings));
  }

  /** Resolves when a backend has opened the card, or all have failed to. */
  async start(): Promise<void> {
    const failures: string[] = [];
    for (const backend of this.settings.device === undefined ? BACKENDS : ALSA_BACKENDS) {
      const failure = await this.startPlayer(backend);
      if (failure === null || this.state === "off") return;
      failures.push(failure);
    }
    this.onFailure(`nothing can play on "${this.settings.device ?? "default"}" (${failures.join("; ")}). ${ADVICE}`);
  }

  /** For files, which decode faster than real time: skips nothing, and relies on the source waiting for `ready`. */
  disableSkipping(): void {
    this.live = false;
  }

  wants(call: CallInfo): boolean {
    return this.state === "open" && this.selectors[this.sideOf(call)].trySelect(call);
  }

  onSpeech({ call, samples, concealed }: SpeechChunk): void {
    this.send({ kind: "speech", side: this.sideOf(call), samples, concealed, live: this.live });
  }

  release(callId: string): void {
    for (const selector of this.selectors) selector.release(callId);
  }

  async ready(): Promise<void> {
    if (this.state !== "open") return;
    this.send({ kind: "await-ready" });
    await new Promise<void>((resolve) => this.readyWaiters.push(resolve));
  }

  /** Lets the buffered speech finish playing. */
  async stop(): Promise<void> {
    this.state = "off";
    clearTimeout(this.retryTimer);
    this.send({ kind: "finish" });
    const deadline = setTimeout(() => this.player?.kill("SIGKILL"), CLOSE_TIMEOUT_MS + this.settings.buffer);
    await this.ended;
    clearTimeout(deadline);
  }

  /** Resolves with null once the card is open, or else with the reason. */
  private startPlayer(backend: Backend): Promise<string | null> {
    const player = fork(new URL("./player.js", import.meta.url), [JSON.stringify(this.settings), backend], {
      execArgv: [],
      serialization: "advanced",
      // Discard the many diagnostics that ALSA prints.
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.player = player;
    this.ended = new Promise((resolve) => player.on("close", () => resolve()));
    const deadline = setTimeout(() => player.kill("SIGKILL"), OPEN_TIMEOUT_MS);
    let reason = NO_CARD;
    player.on("error", (error) => {
      reason = error.message;
    });
    return new Promise((resolve) => {
      player.on("close", (_, signal) => {
        clearTimeout(deadline);
        this.resolveReady();
        // Ctrl-C and service managers signal the player too.
        if (signal === "SIGINT" || signal === "SIGTERM") this.state = "off";
        const failure = `${backend === "speaker" ? 'package "speaker"' : backend}: ${reason}`;
        if (this.state === "open") this.onFailure(failure);
        resolve(failure);
      });
      player.on("message", (message: FromPlayer) => {
        if (message.kind === "failed") reason = message.reason;
        if (message.kind === "ready") this.resolveReady();
        if (message.kind !== "opened") return;
        clearTimeout(deadline);
        reason = "its process has ended";
        if (this.state !== "off") this.state = "open";
        this.openedAt = performance.now();
        resolve(null);
      });
    });
  }

  /** A call without a slot number plays on the left. */
  private sideOf({ slot }: CallInfo): number {
    return Math.min(slot ?? 1, this.selectors.length) - 1;
  }

  /** Ignores send errors: the `close` handler deals with a player that has exited. */
  private send(message: ToPlayer): void {
    if (this.player?.connected) this.player.send(message, () => {});
  }

  private resolveReady(): void {
    for (const resolve of this.readyWaiters.splice(0)) resolve();
  }

  /** Warns once for each run of failures. */
  private onFailure(reason: string): void {
    const { state } = this;
    if (state === "open" && performance.now() - this.openedAt > STABLE_MS) this.failures = 0;
    if (this.failures === 0) this.warn(`The speaker is off: ${reason}. Decoding goes on.`);
    this.state = state === "opening" ? "off" : "reopening";
    if (this.state === "off") return;
    this.retryTimer = setTimeout(() => this.start(), 1000 * backOffSeconds(this.failures++, FIRST_RETRY_SECONDS));
  }
}
