/** Those who watch: a client that stalls, and the console in a browser. */
import { chromium, type Page } from "playwright-core";
import { WebSocket } from "ws";
import type { DibitEvent } from "../../src/events/index.js";
import { toolPath } from "../../test/support/tools.js";

/** Takes all events. If a stall costs it the connection, it resumes with `since`. */
export class StallingClient {
  readonly callIds: string[] = [];
  private seq = 0;
  private socket: WebSocket;

  constructor(private readonly url: string) {
    this.socket = this.connect();
  }

  stall(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  close(): void {
    this.socket.removeAllListeners("close").terminate();
  }

  private connect(): WebSocket {
    return new WebSocket(`${this.url}?since=${this.seq}`)
      .on("message", (data) => {
        const event: DibitEvent = JSON.parse(String(data));
        this.seq = event.seq ?? this.seq;
        if (event.type === "call.end") this.callIds.push(event.callId);
      })
      .on("close", () => {
        this.socket = this.connect();
      });
  }
}

/** Nothing here waits for the page, which may be slow: a tuner that sends nothing for 3 s is taken to have hung. */
export class ConsolePage {
  /** Uncaught, in the page. */
  readonly errors: string[] = [];
  /** The page's heap after a collection, as it last left a view. */
  megabytes = 0;
  private steps: Promise<unknown> = Promise.resolve();
  private view = 0;

  private constructor(private readonly page: Page) {
    page.on("pageerror", ({ message }) => this.errors.push(message)).setDefaultTimeout(0);
  }

  static async launch(): Promise<ConsolePage> {
    const executablePath = toolPath("chromium");
    if (!executablePath) throw new Error("This benchmark needs Chromium (Debian's package chromium).");
    return new ConsolePage(await (await chromium.launch({ executablePath, handleSIGTERM: false })).newPage());
  }

  /** `url` is that of the events. The page is never reloaded. */
  open(url: string): void {
    this.steps = this.page.goto(new URL("/#/calls", url.replace(/^ws/, "http")).href);
  }

  /** Follows the navigation's next link. */
  nextView(): void {
    const { page } = this;
    this.steps = this.steps.then(async () => {
      const devTools = await page.context().newCDPSession(page);
      await devTools.send("HeapProfiler.collectGarbage");
      this.megabytes = (await devTools.send("Runtime.getHeapUsage")).usedSize / 2 ** 20;
      await devTools.detach();
      const links = page.getByRole("navigation").first().getByRole("link");
      await links.nth(++this.view % (await links.count())).dispatchEvent("click");
    });
  }

  async close(): Promise<void> {
    // A page that lags is not waited for, and its last step fails as the browser closes.
    this.steps.catch(() => {});
    await this.page.context().browser()?.close();
  }
}
