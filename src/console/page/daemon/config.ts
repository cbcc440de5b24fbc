/** The daemon's configuration, for a page that may edit it. */
import { computed, signal } from "@preact/signals";
import { DibitEditor } from "../../../client/editor.js";
import type { ChangeResult, ConfigChange, EditableConfig } from "../../../events/editing.js";
import { setNotices } from "../notices.js";
import { BASE_URL } from "./api.js";
import { refreshChannels } from "./channels.js";
import { client, hello } from "./connection.js";
import { token } from "./token.js";

export const editor = new DibitEditor(BASE_URL, { token });

/** Null unless this page may edit. */
export const config = signal<EditableConfig | null>(null);

export const needsSetup = computed(() => config.value?.exists === false);

export async function refreshConfig(): Promise<void> {
  config.value = hello.value?.rights.edit ? await editor.config().catch(() => config.value) : null;
}

client.on("hello", refreshConfig);
// A reload, or a change from another page, reopens the tuner.
client.on("source.opened", refreshConfig);

export async function applyChange(change: ConfigChange): Promise<void> {
  const { warnings } = await showResult(await editor.change(change));
  setNotices("editing", ...warnings.map((text) => ({ severity: "info" as const, title: "Saved.", text })));
}

export async function showResult<Result extends ChangeResult>(result: Result): Promise<Result> {
  config.value = result.config;
  await refreshChannels();
  return result;
}
