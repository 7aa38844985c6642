// The user's four questions. Only the answer to the chosen one is in the page.
import type { Signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useRoving } from '../components/roving';
import type { Question } from './lab';

const QUESTIONS: [Question, string][] = [
  ['compute', 'What does it compute?'],
  ['limits', 'What limits it?'],
  ['score', 'How does it score?'],
  ['trust', 'Can I trust this?'],
];

interface Props {
  question: Signal<Question>;
  answers: Record<Question, ComponentChildren>;
}

export function Questions({ question, answers }: Props): JSX.Element {
  const chosen = question.value;
  return (
    <>
      <div class="questions" role="tablist" aria-label="Questions" {...useRoving<HTMLDivElement>()}>
        {QUESTIONS.map(([name, text]) => (
          <button
            key={name}
            id={`ask-${name}`}
            type="button"
            role="tab"
            aria-selected={name === chosen}
            onClick={() => (question.value = name)}
          >
            {text}
          </button>
        ))}
      </div>
      <div key={chosen} class="answers" role="tabpanel" aria-labelledby={`ask-${chosen}`}>
        {answers[chosen]}
      </div>
    </>
  );
}
