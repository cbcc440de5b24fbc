import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TunerChoice } from "../../../../events/editing.js";
import { Card } from "../../components/basics.js";
import { Field, Form, type Submission } from "../../components/editing/form.js";
import { SignalMeter } from "../../components/values.js";
import { config, editor } from "../../daemon/config.js";
import { client } from "../../daemon/connection.js";
import { megahertz, SYSTEM_NAMES } from "../../format.js";
import { setNotices } from "../../notices.js";
import { type Candidate, candidates, follow, imported, updateCandidates } from "./draft.js";

const RESTART_MS = 5000;

/** The daemon starts again with its new file, which is no cause for alarm unless it takes long. */
function expectRestart(): void {
  const stop = client.on("status", ({ state }) => state === "reconnecting" && setNotices("connection"));
  setTimeout(stop, RESTART_MS);
}

function Heard({ system, colourCodes, talkgroups, snr }: NonNullable<Candidate["heard"]>): VNode {
  const facts = [
    system && SYSTEM_NAMES[system],
    colourCodes.length > 0 && `CC ${colourCodes.join(", ")}`,
    talkgroups.length > 0 && `TG ${talkgroups.join(", ")}`,
  ];
  return (
    <span class="row quiet">
      <SignalMeter snr={snr} />
      {facts.filter(Boolean).join(" · ")}
    </span>
  );
}

/** `index` is its place among the ticked ones, as an error names it. */
function Row({ frequency, name, isTicked, heard, index }: Candidate & { index: number }): VNode {
  return (
    <li>
      <label class="check">
        <input
          type="checkbox"
          checked={isTicked}
          onChange={() => updateCandidates([{ frequency, isTicked: !isTicked }])}
        />
        {megahertz(frequency)}
      </label>
      <Field
        label={`Name of ${megahertz(frequency)}`}
        hidesLabel
        name={`channels.${index}.name`}
        placeholder="Name (optional)"
        value={name}
        onInput={({ currentTarget }) => updateCandidates([{ frequency, name: currentTarget.value }])}
      />
      {heard && <Heard {...heard} />}
    </li>
  );
}

export function ChannelsStep({ submission, tuner }: { submission: Submission; tuner(): TunerChoice }): VNode {
  const [isFinished, setFinished] = useState(false);
  const all = candidates.value;
  const ticked = all.filter(({ isTicked }) => isTicked);
  async function finish(textOf: (name: string) => string): Promise<void> {
    await editor.finishSetup({
      tuner: tuner(),
      channels: ticked.map(({ frequency, name }) => ({ frequency, name: name.trim() || undefined })),
      follow: follow.value,
      record: textOf("record") !== "",
      importId: imported.value?.importId,
    });
    setFinished(true);
    expectRestart();
  }
  const isTicked = ticked.length < all.length;
  const tickAll = all.length > 1 && (
    <button type="button" class="small" onClick={() => updateCandidates(all.map((each) => ({ ...each, isTicked })))}>
      {isTicked ? "Tick all" : "Tick none"}
    </button>
  );
  return (
    <Card title="3. Tick the channels" actions={tickAll}>
      <Form class="card-body stack" submission={submission} onSubmit={finish}>
        {all.length === 0 && <p class="quiet">What you scan, import or type in appears here.</p>}
        <ul class="candidates">
          {all.map((each) => (
            <Row key={each.frequency} {...each} index={ticked.indexOf(each)} />
          ))}
        </ul>
        <div class="choices">
          <label class="check">
            <input type="checkbox" name="record" defaultChecked />
            Keep 90 days of history and 2 GB of recordings in this folder
          </label>
          <label class="check">
            <input
              type="checkbox"
              checked={follow.value}
              onChange={() => {
                follow.value = !follow.value;
              }}
            />
            Retune to follow a trunked site's calls
          </label>
        </div>
        <div class="row">
          <button type="submit" class="primary" disabled={isFinished || ticked.length === 0}>
            {isFinished ? "Starting…" : "Start listening"}
          </button>
          <span class="quiet">
            This writes <code>{config.value?.file}</code>. Channels that do not fit in the tuner's band are scanned in
            turn.
          </span>
        </div>
      </Form>
    </Card>
  );
}
