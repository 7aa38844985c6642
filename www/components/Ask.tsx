// A question that has to be answered before the page goes on.
import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Dialog } from './Dialog';

const asked = signal<
  { title: string; text: string; answers: string[]; settle: (answer?: string) => void } | undefined
>(undefined);

/** Resolves with the answer, or with nothing if the question is closed or replaced. */
export function ask<Answer extends string>(
  title: string,
  text: string,
  answers: Answer[],
): Promise<Answer | undefined> {
  asked.peek()?.settle();
  return new Promise((resolve) => {
    const settle = (given?: string): void => {
      asked.value = undefined;
      resolve(answers.find((answer) => answer === given));
    };
    asked.value = { title, text, answers, settle };
  });
}

export function Ask(): JSX.Element | null {
  if (!asked.value) return null;
  const { title, text, answers, settle } = asked.value;
  return (
    <Dialog title={title} onClose={() => settle()}>
      <p>{text}</p>
      <div class="actions answers-given">
        {answers.map((answer) => (
          <button key={answer} type="button" class="button" onClick={() => settle(answer)}>
            {answer}
          </button>
        ))}
      </div>
    </Dialog>
  );
}
