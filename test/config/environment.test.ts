import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.js";
import { scratch } from "../support/cli.js";

const TUNER = "sources: [{ type: rtlsdr, center: 439 MHz }]\n";

const load = (yaml, environment) => loadConfig(scratch({ "a.yaml": TUNER + yaml })("a.yaml"), environment);

test("!env gives text as it is, and numbers and switches where the key takes them", async () => {
  const yaml = `server: { port: !env PORT, edit: !env EDIT }
mqtt:
  url: mqtt://broker
  username: !env USER
  password: !env PASSWORD # not in this file`;
  expect(await load(yaml, { PORT: "8481", EDIT: "true", USER: "007", PASSWORD: "*a: #b, {c}\n" })).toMatchObject({
    server: { port: 8481, edit: {} },
    mqtt: { username: "007", password: "*a: #b, {c}" },
  });
});

test("a variable that is unset or empty is an error with its line, and a secret in its place is not quoted", async () => {
  const yaml = "server:\n  token: !env ONE\n  listenToken: !env TWO\n  edit: { token: !env hunter2 }";
  const { message } = await load(yaml, { TWO: "" }).catch((error) => error);
  expect(message).toMatch(/:3: .* ONE is not set.\n.*:4: .* TWO is not set.\n.*:5: Follow "!env" with the name/);
  expect(message).not.toContain("hunter2");
});

test("a token from the environment counts where one is needed", async () => {
  const { server } = await load("server: { host: 0.0.0.0, token: !env SECRET }", { SECRET: "s" });
  expect(server.token).toBe("s");
});
