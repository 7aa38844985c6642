// The help that is open, and words that open it.
import { signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';

export type Topic = 'Plan an experiment' | 'Glossary';

/** `term` is the anchor of a heading in `docs/glossary.md`. */
export const help = signal<{ topic: Topic; term?: string } | undefined>(undefined);

/** Words that lead to their entry in the glossary. */
export function Defined(props: { term: string; children: ComponentChildren }): JSX.Element {
  return (
    <button
      type="button"
      class="defined"
      title="Look this up in the glossary"
      onClick={() => (help.value = { topic: 'Glossary', term: props.term })}
    >
      {props.children}
    </button>
  );
}
