// The layout of a lesson: its text, its live figure with the controls, and a question.
import type { ComponentChildren, JSX } from 'preact';
import { Switch } from '../../components/fields';
import type { Setup } from '../../engine/setup';
import { toLink } from '../../sharing/link';
import { useLesson } from './state';
import './lesson.css';

interface Props {
  text: ComponentChildren;
  question: ComponentChildren;
  answer: ComponentChildren;
  /** A choice between parts of the figure. */
  views?: ComponentChildren;
  controls: ComponentChildren;
  /** What the paper's full size is, in a few words. */
  size: string;
  /** For the workbench. */
  setup: Setup;
  children: ComponentChildren;
}

export function Lesson({
  text,
  question,
  answer,
  views,
  controls,
  size,
  setup,
  children,
}: Props): JSX.Element {
  const { full } = useLesson();
  return (
    <article class="lesson">
      <div class="prose">{text}</div>
      <section class="live" aria-label="Live figure">
        {views}
        <div class="knobs">{controls}</div>
        <Work />
        <div class="panels">{children}</div>
        <div class="below">
          <Switch
            label={`Full size: ${size}`}
            value={full.value}
            onChange={(on) => (full.value = on)}
          />
          <a href={toLink(setup)}>Open this set-up in the workbench →</a>
        </div>
      </section>
      <aside class="try" aria-label="Try this">
        <h3>Try this</h3>
        <p>{question}</p>
        <details>
          <summary>Answer</summary>
          <p>{answer}</p>
        </details>
      </aside>
    </article>
  );
}

function Work(): JSX.Element {
  const shares = useLesson().batches.value.map((batch) => batch.progress.value);
  const running = shares.length === 0 || shares.some((share) => share !== undefined);
  const share = Math.min(1, ...shares.map((share) => share ?? 1));
  return (
    <div class="work" data-testid="figure" data-state={running ? 'running' : 'done'}>
      {running && <progress aria-label="Sharpening the figure" value={share} />}
    </div>
  );
}
