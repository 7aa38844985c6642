// The answers of a class, by name. Each opens its student's set-up.
import type { JSX } from 'preact';
import { Dialog } from '../../components/Dialog';
import { counted } from '../../components/format';
import { choicesIn, lessonIn } from '../../sharing/link';
import { answers, isTableOpen, type Answer } from './hand-in';
import { LESSONS } from './list';
import './class.css';

function topicOf({ link }: Answer): string {
  const lesson = LESSONS.find(({ name }) => name === lessonIn(link));
  return [lesson?.title, choicesIn(link)['class.question']].filter(Boolean).join(': ');
}

export function Answers(): JSX.Element | null {
  const all = answers.value;
  if (all.length === 0) return null;
  const close = (): void => void (isTableOpen.value = false);
  return (
    <aside aria-label="Answers">
      <button type="button" class="button to-answers" onClick={() => (isTableOpen.value = true)}>
        {counted(all.length, 'answer')}
      </button>
      {isTableOpen.value && (
        <Dialog title="Answers" class="handed-in" onClose={close}>
          {[...new Set(all.map(topicOf))].map((topic) => (
            <table key={topic}>
              <caption>{topic}</caption>
              <tbody>
                {all
                  .filter((answer) => topicOf(answer) === topic)
                  .map(({ name, text, link }, place) => (
                    <tr key={place}>
                      <th scope="row">{name}</th>
                      <td>{text}</td>
                      <td>
                        <a href={link} aria-label={`Open the set-up of ${name}`} onClick={close}>
                          Open
                        </a>
                      </td>
                    </tr>
                  ))}
              </tbody>
            </table>
          ))}
          <button type="button" class="quiet" onClick={() => (answers.value = [])}>
            Clear the table
          </button>
        </Dialog>
      )}
    </aside>
  );
}
