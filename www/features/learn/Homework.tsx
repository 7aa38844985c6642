// A teacher's question, and the student's answer to it.
import type { JSX } from 'preact';
import { draft, MOST_LETTERS, saveAnswer } from './hand-in';
import { useLesson } from './state';

export function Homework({ question }: { question: string }): JSX.Element {
  const lesson = useLesson();
  const { name = '', texts = {} } = draft.value ?? {};
  const key = `${lesson.name} ${question}`;
  const text = texts[key] ?? '';
  const save = (event: Event): void => {
    event.preventDefault();
    saveAnswer({ name: name.trim(), text, link: lesson.link });
  };
  return (
    <form class="try homework" aria-label="Your teacher’s question" onSubmit={save}>
      <h3>Your teacher’s question</h3>
      <p>{question}</p>
      <label>
        Your name
        <input
          type="text"
          required
          pattern=".*\S.*"
          maxLength={100}
          value={name}
          onInput={({ currentTarget: { value } }) => (draft.value = { name: value, texts })}
        />
      </label>
      <label>
        Your answer
        <textarea
          rows={4}
          required
          maxLength={MOST_LETTERS}
          value={text}
          onInput={({ currentTarget: { value } }) =>
            (draft.value = { name, texts: { ...texts, [key]: value } })
          }
        />
      </label>
      <p>
        <button class="button">Save my answer</button>{' '}
        <span class="hint">The file also holds your controls as they stand. Hand it in.</span>
      </p>
    </form>
  );
}
