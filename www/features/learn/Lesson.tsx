// The layout of a lesson: its text, its live figure with the controls, and a question.
import type { ComponentChildren, JSX } from 'preact';
import { toLink, type Setup } from '../../sharing/link';
import { Segmented, Slider, Switch, type Range } from '../../components/fields';
import { useClassroom } from './state';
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
  const { full } = useClassroom();
  return (
    <article class="lesson">
      <div class="prose">{text}</div>
      <section class="live" aria-label="Live figure">
        {views}
        <div class="knobs">{controls}</div>
        <Work />
        <div class="exhibits">{children}</div>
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
  const shares = useClassroom().batches.value.map((batch) => batch.progress.value);
  const running = shares.length === 0 || shares.some((share) => share !== undefined);
  const share = Math.min(1, ...shares.map((share) => share ?? 1));
  return (
    <div class="work" data-testid="figure" data-state={running ? 'running' : 'done'}>
      {running && <progress aria-label="Sharpening the figure" value={share} />}
    </div>
  );
}

export function Views<Name extends string>(props: {
  names: readonly Name[];
  value: Name;
  onChange: (name: Name) => void;
}): JSX.Element {
  return (
    <Segmented
      class="views"
      label="Part of the figure"
      options={props.names.map((name) => [name, name])}
      value={props.value}
      onChange={props.onChange}
    />
  );
}

/** A slider that keeps a typed value within its ends. */
export function Knob({ onChange, ...range }: Omit<Range, 'help'>): JSX.Element {
  const [low, high] = range.ends;
  const keep = (value: number): void => {
    const within = Math.min(high, Math.max(low, range.step >= 1 ? Math.round(value) : value));
    if (!Number.isNaN(within)) onChange(within);
  };
  return <Slider {...range} help={`From ${low} to ${high}`} onChange={keep} />;
}

export function Choice<T>(props: {
  label: string;
  options: [T, string][];
  value: T;
  onChange: (value: T) => void;
}): JSX.Element {
  return (
    <div class="field choice">
      <span>{props.label}</span>
      <Segmented {...props} />
    </div>
  );
}

/** NARMA10's two input ranges. */
export function RangeChoice(props: {
  value: boolean;
  onChange: (symmetric: boolean) => void;
}): JSX.Element {
  return (
    <Choice
      label="Input u"
      options={[
        [false, 'from 0 to σ'],
        [true, 'from −σ to σ'],
      ]}
      {...props}
    />
  );
}
