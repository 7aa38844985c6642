// The figure that the user is composing: charts as they were when chosen, and how they are printed.
import { signal } from '@preact/signals';
import { Drawing, type Format, type Lettering } from '../engine/wasm';

export interface Panel extends Lettering {
  /** What the chart is. */
  label: string;
  drawing: Drawing;
}

export interface Composition {
  panels: Panel[];
  format: Format;
}

/** As browsers keep it. */
export interface PlainComposition {
  panels: (Omit<Panel, 'drawing'> & { drawing: unknown })[];
  format: Format;
}

export const USUAL_FORMAT = { width: 86, type_size: 8 };

export const composition = signal<Composition>({ panels: [], format: USUAL_FORMAT });

export function compose(change: Partial<Composition>): void {
  composition.value = { ...composition.value, ...change };
}

export const toPlain = ({ panels, format }: Composition): PlainComposition => ({
  panels: panels.map((panel) => ({ ...panel, drawing: panel.drawing.plain() })),
  format,
});

export const fromPlain = ({ panels, format }: PlainComposition): Composition => ({
  panels: panels.map((panel) => ({ ...panel, drawing: Drawing.ofPlain(panel.drawing) })),
  format,
});
