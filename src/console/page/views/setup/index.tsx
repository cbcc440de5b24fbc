import "./setup.css";
import { effect } from "@preact/signals";
import { Wrench } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { DibitError } from "../../../../common/errors.js";
import type { TunerChoice } from "../../../../events/editing.js";
import { Card, EmptyState } from "../../components/basics.js";
import { type Submission, useSubmission } from "../../components/editing/form.js";
import { config, needsSetup } from "../../daemon/config.js";
import { hello } from "../../daemon/connection.js";
import { href, route } from "../../router.js";
import type { View } from "../../view.js";
import { ChannelsStep } from "./channels-step.js";
import { tuner } from "./draft.js";
import { FrequencyForm } from "./frequency-form.js";
import { ImportForm } from "./import-form.js";
import { ScanForm } from "./scan-form.js";
import { TunerStep } from "./tuner-step.js";

// The page opens here while there is no YAML file, and leaves once there is one.
effect(() => {
  const [exists, { path }] = [config.value?.exists, route.value];
  if (exists === false && ["", "live", "settings"].includes(path)) location.replace(href(["setup"]));
  if (exists && path === "setup") location.replace(href([]));
});

function chosenTuner(): TunerChoice {
  if (tuner.value) return tuner.value;
  throw new DibitError("bad-change", "Choose a tuner first, in step 1.");
}

/** An error about the tuner goes to `onTunerError` instead, to be shown beside its field in the first step. */
function useStep(onTunerError: (error: DibitError | null) => void): Submission {
  const submission = useSubmission();
  function run(task: () => Promise<unknown>): Promise<void> {
    onTunerError(null);
    return submission.run(() =>
      task().catch((error: DibitError) => {
        if (!error.field?.startsWith("tuner")) throw error;
        onTunerError(error);
      }),
    );
  }
  return { ...submission, run };
}

function Page(): VNode | null {
  const [tunerError, setTunerError] = useState<DibitError | null>(null);
  const [scanning, finishing] = [useStep(setTunerError), useStep(setTunerError)];
  if (!hello.value?.rights.edit) {
    return <EmptyState title="This page may not set dibit up">Open it on the daemon's own machine.</EmptyState>;
  }
  if (!needsSetup.value) return null;
  return (
    <div class="setup stack">
      <header>
        <h2>Welcome to dibit</h2>
        <p class="quiet">Three steps to your first call. You can change the channels later.</p>
      </header>
      <TunerStep refusal={tunerError} />
      <Card title="2. Find channels">
        <ScanForm submission={scanning} tuner={chosenTuner} />
        <ImportForm />
        <FrequencyForm />
      </Card>
      <ChannelsStep submission={finishing} tuner={chosenTuner} />
    </div>
  );
}

export const setup: View = {
  path: "setup",
  title: "Set up",
  icon: Wrench,
  listed: () => needsSetup.value,
  Page,
};
