/** A dongle behind rtl_tcp. It obeys tuning and gain, and sends a buffer whenever it is told to. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { BLOCK_SECONDS, GAINS, SimulatedTuner } from "../../src/simulator/tuner.js";
import { MEAN_PPM, STRETCH_SECONDS, type Stretch, type TunerName } from "./traffic.js";

export const RATE = 240_000;
/** Just under one of the real server's buffers. */
const BUFFER_BLOCKS = 27;
export const BUFFER_SECONDS = BUFFER_BLOCKS * BLOCK_SECONDS;

const R820T = 5;
const GREETING = Buffer.of(...Buffer.from("RTL0"), 0, 0, 0, R820T, 0, 0, 0, GAINS.length);
const COMMAND_BYTES = 5;
const [SET_FREQUENCY, SET_GAIN] = [1, 4];

/** Times are in seconds of air. */
interface Connection {
  from: number;
  until: number;
}

export class Dongle {
  readonly connections: Connection[] = [];
  private readonly server = createServer((socket) => this.accept(socket));
  private socket?: Socket;
  private isHung = false;
  private readonly settings = { center: 0, gain: 0 };
  private playing?: { stretch: Stretch; tuner: SimulatedTuner; rendered: Map<string, Buffer> };
  /** The end of the last buffer. */
  private now = 0;

  constructor(readonly name: TunerName) {}

  get isStreaming(): boolean {
    return this.socket !== undefined && !this.isHung;
  }

  /** Returns the port. */
  async listen(): Promise<number> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return (this.server.address() as AddressInfo).port;
  }

  /** Sends the stretch's buffer number `index`. The stretch began at `start`. Returns the bytes sent. */
  send(stretch: Stretch, start: number, index: number): number {
    this.now = start + Math.min((index + 1) * BUFFER_SECONDS, STRETCH_SECONDS);
    if (!this.isStreaming) return 0;
    const buffer = this.bufferOf(stretch, index);
    this.socket?.write(buffer);
    this.connections[this.connections.length - 1].until = this.now;
    return buffer.length;
  }

  /** The time on the air of a `streamTime`, to within 0.3 s. */
  airTime(connection: number, streamTime: number): number {
    return this.connections[connection].from + streamTime / (1 + MEAN_PPM * 1e-6);
  }

  disconnect(): void {
    this.socket?.destroy();
    this.socket = undefined;
  }

  /** Sends nothing more until dibit connects again. */
  hang(): void {
    this.isHung = true;
  }

  close(): void {
    this.disconnect();
    this.server.close();
  }

  private accept(socket: Socket): void {
    this.socket = socket.setNoDelay();
    this.isHung = false;
    this.connections.push({ from: this.now, until: this.now });
    socket.on("error", () => {}).on("close", () => this.socket === socket && this.disconnect());
    socket.on("readable", () => {
      for (let command = socket.read(COMMAND_BYTES); command; command = socket.read(COMMAND_BYTES)) this.obey(command);
    });
    socket.write(GREETING);
  }

  private obey(command: Buffer): void {
    if (command[0] === SET_FREQUENCY) this.settings.center = command.readUInt32BE(1);
    if (command[0] === SET_GAIN) this.settings.gain = command.readInt32BE(1) / 10;
  }

  /** Each buffer is rendered once for each setting that it is asked for in. */
  private bufferOf(stretch: Stretch, index: number): Buffer {
    if (this.playing?.stretch !== stretch) {
      const tuner = new SimulatedTuner({ ...this.settings, rate: RATE, ppm: stretch.ppm, seed: stretch.seed });
      stretch.signals[this.name](tuner);
      this.playing = { stretch, tuner, rendered: new Map() };
    }
    const { tuner, rendered } = this.playing;
    const key = `${index} ${this.settings.center} ${this.settings.gain}`;
    const known = rendered.get(key);
    if (known) return known;

    const speed = 1 + stretch.ppm * 1e-6;
    tuner.seek((index * BUFFER_SECONDS) / speed, this.settings);
    const blocks = Array.from({ length: BUFFER_BLOCKS }, () => tuner.nextBlock().samples as Uint8Array);
    const samplesLeft = Math.round(RATE * (STRETCH_SECONDS * speed - index * BUFFER_SECONDS));
    const buffer = Buffer.concat(blocks).subarray(0, 2 * samplesLeft);
    rendered.set(key, buffer);
    return buffer;
  }
}
