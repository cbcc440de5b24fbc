/** Zooms by wheel or pinch, pans by dragging, and tells a click from both. */
import type { Signal } from "@preact/signals";
import type { HTMLAttributes, TargetedMouseEvent } from "preact";
import { useRef } from "preact/hooks";
import { clamp } from "../../../../common/numbers.js";
import type { Span } from "./painter.js";

export const WHOLE_BAND: Span = { start: 0, width: 1 };

/** A pointer that moves less than this is clicking. */
const CLICK_PIXELS = 4;
const WHEEL_PIXELS_PER_DOUBLING = 250;

export class Zoom {
  constructor(
    private readonly span: Signal<Span>,
    private readonly minWidth: number,
  ) {}

  /** The frequency at `anchor`, from 0 to 1 across the picture, stays in place. */
  by(factor: number, anchor = 0.5): void {
    const { start, width: oldWidth } = this.span.value;
    const width = clamp(oldWidth / factor, this.minWidth, 1);
    this.span.value = { width, start: clamp(start + anchor * (oldWidth - width), 0, 1 - width) };
  }

  /** In widths of the picture, towards higher frequencies. */
  pan(distance: number): void {
    const { start, width } = this.span.value;
    this.span.value = { width, start: clamp(start + distance * width, 0, 1 - width) };
  }
}

function across({ currentTarget }: TargetedMouseEvent<HTMLElement>, clientX: number): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  return (clientX - left) / width;
}

/** The handlers for the picture. `onClick` gets the position across it, from 0 to 1. */
export function useGestures(zoom: Zoom, onClick: (position: number) => void): HTMLAttributes<HTMLDivElement> {
  const gesture = useRef({ pointers: new Map<number, number>(), travel: 0 }).current;
  const { pointers } = gesture;
  const keys: Record<string, () => void> = {
    "+": () => zoom.by(2),
    "-": () => zoom.by(0.5),
    ArrowLeft: () => zoom.pan(-0.2),
    ArrowRight: () => zoom.pan(0.2),
  };
  return {
    onKeyDown: ({ key }) => keys[key]?.(),
    onWheel(event) {
      event.preventDefault();
      zoom.by(2 ** (-event.deltaY / WHEEL_PIXELS_PER_DOUBLING), across(event, event.clientX));
      zoom.pan(event.deltaX / event.currentTarget.clientWidth);
    },
    onPointerDown({ currentTarget, pointerId, clientX }) {
      if (pointers.size === 0) gesture.travel = 0;
      pointers.set(pointerId, clientX);
      currentTarget.setPointerCapture(pointerId);
    },
    onPointerMove(event) {
      const { pointerId, clientX, currentTarget } = event;
      const previous = pointers.get(pointerId);
      if (previous === undefined) return;
      pointers.set(pointerId, clientX);
      gesture.travel += Math.abs(clientX - previous);
      const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
      if (other === undefined) zoom.pan((previous - clientX) / currentTarget.clientWidth);
      else zoom.by((Math.abs(clientX - other) + 1) / (Math.abs(previous - other) + 1), across(event, other));
    },
    onLostPointerCapture: ({ pointerId }) => pointers.delete(pointerId),
    onClick: (event) => gesture.travel < CLICK_PIXELS && onClick(across(event, event.clientX)),
  };
}
