import { Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { EditableConfig, ListResult, NameKind } from "../../../../events/editing.js";
import { Card, IconButton } from "../../components/basics.js";
import { openDialog } from "../../components/editing/dialog.js";
import { ErrorText, Field, FileField, useSubmission } from "../../components/editing/form.js";
import { Party } from "../../components/party.js";
import { editor, showResult } from "../../daemon/config.js";

const KINDS = {
  radios: { title: "Radios", noun: "radio" },
  talkgroups: { title: "Talkgroups", noun: "talkgroup" },
} as const;

function addName(kind: NameKind): void {
  openDialog({
    title: `Name a ${KINDS[kind].noun}`,
    action: "Save",
    content: (
      <>
        <Field label="ID" name="id" type="number" required />
        <Field label="Name" name="name" required />
      </>
    ),
    changeOf: (textOf) => ({ type: "set-name", kind, id: Number(textOf("id")), name: textOf("name") }),
  });
}

function removeList(kind: NameKind, path: string): void {
  openDialog({
    title: `Stop using ${path}?`,
    action: "Remove",
    content: <p class="quiet">The file itself stays.</p>,
    changeOf: () => ({ type: "remove-list", kind, path }),
  });
}

export function NamesCard({ kind, config }: { kind: NameKind; config: EditableConfig }): VNode {
  const { title, noun } = KINDS[kind];
  const { run, isBusy, error } = useSubmission();
  const [uploaded, setUploaded] = useState<ListResult>();
  async function upload(file: File): Promise<void> {
    setUploaded(undefined);
    setUploaded(await showResult(await editor.uploadList(kind, file.name, file)));
  }
  const result = uploaded && config.lists[kind].includes(uploaded.path) ? uploaded : undefined;
  return (
    <Card title={title} detail="A name given here overrules the lists.">
      <ul class="entries">
        {config.lists[kind].map((path) => (
          <li key={path}>
            <code>{path}</code>
            <div class="actions">
              <IconButton icon={Trash2} label={`Remove ${path}`} onClick={() => removeList(kind, path)} />
            </div>
          </li>
        ))}
        {Object.keys(config.names[kind]).map((id) => (
          <li key={id}>
            <Party kind={noun} id={Number(id)} />
          </li>
        ))}
      </ul>
      <div class="entries-footer row">
        <FileField label={`Upload a list of ${kind}`} onFile={(file) => run(() => upload(file))} />
        <button type="button" onClick={() => addName(kind)}>
          Name a {noun}
        </button>
        {error && <ErrorText text={error.message} />}
        <div class="upload-result" role="status">
          {isBusy && <p class="quiet">Reading the list…</p>}
          {result && (
            <p class="good">
              Read {result.count.toLocaleString()} {result.count === 1 ? "name" : "names"} from {result.format}.
            </p>
          )}
          {uploaded?.warnings.map((warning) => (
            <p key={warning} class="warn">
              {warning}
            </p>
          ))}
        </div>
      </div>
    </Card>
  );
}
