import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { inputTime } from "../../format.js";
import { chosenDays, ownDays, PRESETS, type Preset, preset } from "./period.js";

/** A year that is half typed, such as 0002, is not taken. */
const [EARLIEST, LATEST] = [new Date(2000, 0), new Date(2100, 0)];

const dayText = (day: Date): string => inputTime(day).split("T")[0];

interface DayFieldProps {
  label: string;
  day: Date;
  min?: Date;
  onDay(day: Date): void;
}

function DayField({ label, day, min = EARLIEST, onDay }: DayFieldProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const text = dayText(day);
  // Not bound to `value`, since each poll would then undo what is being typed.
  useLayoutEffect(() => {
    if (input.current && input.current.value !== text) input.current.value = text;
  }, [text]);
  return (
    <input
      type="date"
      aria-label={label}
      required
      min={dayText(min)}
      max={dayText(LATEST)}
      ref={input}
      onChange={({ currentTarget: { validity, value } }) => validity.valid && onDay(new Date(`${value}T00:00`))}
    />
  );
}

export function PeriodPicker(): VNode {
  const [first, last] = chosenDays();
  return (
    <div class="period">
      <select
        aria-label="Period"
        value={ownDays.value ? "" : preset.value}
        onChange={({ currentTarget }) => {
          preset.value = currentTarget.value as Preset;
          ownDays.value = null;
        }}
      >
        {Object.keys(PRESETS).map((name) => (
          <option key={name}>{name}</option>
        ))}
        <option value="" hidden>
          Other days
        </option>
      </select>
      <DayField
        label="First day"
        day={first}
        onDay={(day) => {
          ownDays.value = [day, new Date(Math.max(day.getTime(), last.getTime()))];
        }}
      />
      <DayField
        label="Last day"
        day={last}
        min={first}
        onDay={(day) => {
          ownDays.value = [first, day];
        }}
      />
    </div>
  );
}
