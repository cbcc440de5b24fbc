/** Takes calls as Rdio Scanner does. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

export class UploadService {
  readonly received: { name: string; bytes: number }[] = [];
  private isAway = false;
  private readonly server = createServer((request, response) => this.take(request, response));

  /** Returns the address. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** From now on, it hangs up on each request. */
  leave(): void {
    this.isAway = true;
  }

  comeBack(): void {
    this.isAway = false;
  }

  close(): void {
    this.server.close();
  }

  private async take(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (this.isAway) return void request.destroy();
    const headers = { "Content-Type": request.headers["content-type"] ?? "" };
    const form = await new Response(await buffer(request), { headers }).formData();
    const { name, size } = form.get("audio") as File;
    this.received.push({ name, bytes: size });
    response.end("Call imported successfully.");
  }
}
