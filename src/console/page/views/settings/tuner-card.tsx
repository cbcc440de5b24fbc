import { Plus } from "lucide-preact";
import type { VNode } from "preact";
import { defaultChannelName } from "../../../../common/hertz.js";
import type { EditableTuner } from "../../../../events/editing.js";
import { Badge, Card } from "../../components/basics.js";
import { addChannel, ChannelActions } from "../../components/editing/changes.js";
import { Field, Form, useSubmission } from "../../components/editing/form.js";
import { applyChange } from "../../daemon/config.js";
import { megahertz } from "../../format.js";

const GAIN_LABELS = { auto: "Automatic gain", agc: "The tuner's AGC" };

export function TunerCard({ name: source, type, gain, channels }: EditableTuner): VNode {
  const submission = useSubmission();
  const gainBadge = <Badge>{typeof gain === "number" ? `Gain ${gain} dB` : GAIN_LABELS[gain]}</Badge>;
  return (
    <Card title={source} detail={type === source ? undefined : type} actions={gainBadge}>
      <Form
        class="card-body fields"
        submission={submission}
        onSubmit={(textOf) => applyChange({ type: "set-gain", source, gain: textOf("gain").toLowerCase() })}
      >
        <Field key={gain} label="Gain: dB, auto or agc" name="gain" required defaultValue={String(gain)} />
        <button type="submit">Set gain</button>
      </Form>
      <ul class="entries">
        {channels.map(({ name, frequency }) => (
          <li key={name}>
            <strong>{name}</strong>
            <span class="quiet">
              {frequency !== null && name !== defaultChannelName(frequency) && megahertz(frequency)}
            </span>
            <div class="actions">
              <ChannelActions name={name} frequency={frequency} source={source} />
            </div>
          </li>
        ))}
      </ul>
      <div class="entries-footer row">
        <button type="button" onClick={() => addChannel(source)}>
          <Plus />
          Add a channel
        </button>
        <span class="quiet">Or click its carrier on the waterfall.</span>
      </div>
    </Card>
  );
}
