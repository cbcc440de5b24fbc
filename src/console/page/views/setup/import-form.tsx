import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ErrorText, FileField, useSubmission } from "../../components/editing/form.js";
import { editor } from "../../daemon/config.js";
import { SYSTEM_NAMES } from "../../format.js";
import { imported, showImport } from "./draft.js";

export function ImportForm(): VNode {
  const { run, error } = useSubmission();
  const [chosen, setChosen] = useState<{ file?: File; system: string }>({ system: "" });
  function choose(change: Partial<typeof chosen>): void {
    const { file, system } = { ...chosen, ...change };
    setChosen({ file, system });
    if (file) void run(async () => showImport(await editor.importFile(file.name, file, system || undefined)));
  }
  return (
    <div class="way">
      <h3>Import a file</h3>
      <p class="quiet">From sdrtrunk, trunk-recorder, dsd-fme or DSDPlus.</p>
      <div class="fields">
        <FileField label="Choose a file" onFile={(file) => choose({ file })} />
        <label>
          Trunking system
          <select value={chosen.system} onChange={({ currentTarget }) => choose({ system: currentTarget.value })}>
            {Object.entries({ "": "As the file says", ...SYSTEM_NAMES }).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
        </label>
      </div>
      {error && <ErrorText text={error.message} />}
      <p class="good" role="status">
        {imported.value && `Imported from ${imported.value.format}.`}
      </p>
      {imported.value?.omissions.map((omission) => (
        <p key={omission} class="quiet">
          {omission}
        </p>
      ))}
    </div>
  );
}
