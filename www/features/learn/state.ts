// What all parts of the open lesson share.
import { signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import type { Batch } from '../../store/batch';
import type { Store } from '../../store/store';

export class LessonState {
  /** The work behind the figure's panels. */
  readonly batches = signal<Batch[]>([]);
  /** Whether the figure is computed at the paper's size. */
  readonly full = signal(false);

  constructor(
    readonly store: Store,
    readonly scheduler: Scheduler,
  ) {}
}

export const LessonContext = createContext<LessonState | undefined>(undefined);

export function useLesson(): LessonState {
  const lesson = useContext(LessonContext);
  if (!lesson) throw new Error('A lesson’s parts need the lesson around them.');
  return lesson;
}
