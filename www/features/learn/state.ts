import type { Signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Batch } from '../../store/batch';
import type { Lanes } from '../../engine/scheduler';

/** What all parts of the open lesson share. */
export interface Classroom {
  lanes: Lanes;
  /** The work behind the figure's panels. */
  batches: Signal<Batch[]>;
  /** Whether the figure is computed at the paper's size. */
  full: Signal<boolean>;
}

export const ClassroomContext = createContext<Classroom | undefined>(undefined);

export function useClassroom(): Classroom {
  const classroom = useContext(ClassroomContext);
  if (!classroom) throw new Error('A lesson needs its classroom.');
  return classroom;
}
