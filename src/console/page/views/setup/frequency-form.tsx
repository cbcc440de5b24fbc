import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { DibitError } from "../../../../common/errors.js";
import { parseHertz } from "../../../../common/hertz.js";
import { Field, Form, useSubmission, withMegahertz } from "../../components/editing/form.js";
import { updateCandidates } from "./draft.js";

/** Hz. Anything lower is a frequency whose decimal point is missing. */
const MIN_FREQUENCY = 10e6;

export function FrequencyForm(): VNode {
  const [text, setText] = useState("");
  async function add(textOf: (name: string) => string): Promise<void> {
    const frequency = parseHertz(withMegahertz(textOf("frequency")));
    if (!frequency || frequency < MIN_FREQUENCY)
      throw new DibitError("bad-change", "Write it as 439.4125.", { field: "frequency" });
    updateCandidates([{ frequency, isTicked: true }]);
    setText("");
  }
  return (
    <Form class="way" submission={useSubmission()} onSubmit={add}>
      <h3>Type one in</h3>
      <div class="fields">
        <Field
          label="Frequency (MHz)"
          name="frequency"
          required
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
        <button type="submit">Add</button>
      </div>
    </Form>
  );
}
