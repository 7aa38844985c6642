// The charts that the user has chosen for a figure, as they were when chosen.
import { signal } from '@preact/signals';
import type { Drawing, Lettering } from '../engine/wasm';

export interface Panel extends Lettering {
  /** What the chart is. */
  label: string;
  drawing: Drawing;
}

export const panels = signal<Panel[]>([]);
