// What all parts of the open lesson share. Its controls are text, as its link has them.
import { signal, type Signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import { choicesIn, lessonLink } from '../../sharing/link';
import type { Batch } from '../../store/batch';
import type { Store } from '../../store/store';

type Choices = Record<string, string>;

/** Those of every lesson, which outlast a visit to another lesson or to the workbench. */
const kept = new Map<string, Signal<Choices>>();

export class LessonState {
  /** The work behind the figure's panels. */
  readonly batches = signal<Batch[]>([]);
  /** Only what differs from the lesson's own start. */
  readonly choices: Signal<Choices>;

  constructor(
    readonly name: string,
    readonly store: Store,
    readonly scheduler: Scheduler,
  ) {
    this.choices = kept.get(name) ?? signal({});
    kept.set(name, this.choices);
  }

  get link(): string {
    return lessonLink(this.name, this.choices.value);
  }

  /** A link without choices leaves the reader's own. */
  follow(link: string): void {
    const given = choicesIn(link);
    if (Object.keys(given).length > 0) this.choices.value = given;
  }

  set(change: Partial<Choices>): void {
    const entries = Object.entries({ ...this.choices.peek(), ...change });
    this.choices.value = Object.fromEntries(
      entries.flatMap(([name, text]) => (text === undefined ? [] : [[name, text]])),
    );
  }
}

export const LessonContext = createContext<LessonState | undefined>(undefined);

export function useLesson(): LessonState {
  const lesson = useContext(LessonContext);
  if (!lesson) throw new Error('A lesson’s parts need the lesson around them.');
  return lesson;
}

type Plain = string | number | boolean | undefined;
type Widened<Value> = Value extends number ? number : Value extends boolean ? boolean : Value;

/** Like `useState`, for a control whose value is part of the lesson's link. */
export function useChoice<Value extends Plain>(
  control: string,
  initial: Value,
): [Widened<Value>, (to: Widened<Value>) => void] {
  const lesson = useLesson();
  const text = lesson.choices.value[control];
  const number = Number.isFinite(Number(text)) ? Number(text) : initial;
  const given =
    typeof initial === 'number' ? number : typeof initial === 'boolean' ? text === 'true' : text;
  const set = (to: Plain): void =>
    lesson.set({ [control]: to === initial || to === undefined ? undefined : String(to) });
  return [(text === undefined ? initial : given) as Widened<Value>, set];
}

/** Which part of the figure is on show. */
export function useView<Name extends string>(
  names: readonly [Name, ...Name[]],
): [Name, (to: Name) => void] {
  const [view, setView] = useChoice<string>('view', names[0]);
  return [names.find((name) => name === view) ?? names[0], setView];
}
