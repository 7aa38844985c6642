// What all parts of the open lesson share.
import { signal, type Signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import type { Batch } from '../../store/batch';
import type { Store } from '../../store/store';

/** The controls of every lesson, which outlast a visit to another lesson or to the workbench. */
const choices = new Map<string, Signal<unknown>>();

export class LessonState {
  /** The work behind the figure's panels. */
  readonly batches = signal<Batch[]>([]);

  constructor(
    private readonly name: string,
    readonly store: Store,
    readonly scheduler: Scheduler,
  ) {}

  /** Whether the figure is computed at its full size. */
  get full(): Signal<boolean> {
    return this.choice('full', false);
  }

  choice<Value>(control: string, initial: Value): Signal<Value> {
    const key = `${this.name} ${control}`;
    if (!choices.has(key)) choices.set(key, signal(initial));
    return choices.get(key) as Signal<Value>;
  }
}

export const LessonContext = createContext<LessonState | undefined>(undefined);

export function useLesson(): LessonState {
  const lesson = useContext(LessonContext);
  if (!lesson) throw new Error('A lesson’s parts need the lesson around them.');
  return lesson;
}

/** Like `useState`, for a control that keeps its value when the reader comes back. */
export function useChoice<Value>(control: string, initial: Value): [Value, (to: Value) => void] {
  const choice = useLesson().choice(control, initial);
  return [choice.value, (to) => (choice.value = to)];
}
