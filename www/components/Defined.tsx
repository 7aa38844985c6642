// The help that is open, and words that open it.
import { signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';

export type Topic = 'Plan an experiment' | 'Glossary' | 'Manual';

/** `page` names a file of the manual, and `term` is the anchor of a heading in it. */
export const help = signal<{ topic: Topic; page?: string; term?: string } | undefined>(undefined);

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
