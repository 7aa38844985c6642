// The layout of a lesson: its text, its live figure with the controls, and a question.
import { Fragment, toChildArray, type ComponentChildren, type JSX, type VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Switch } from '../../components/fields';
import type { Setup } from '../../engine/setup';
import { toLink } from '../../sharing/link';
import { Homework } from './Homework';
import { Projector, Teacher, useSetting } from './Teacher';
import { useChoice, useLesson } from './state';
import './lesson.css';

const VIEW = 'Part of the figure';

interface Props {
  text: ComponentChildren;
  question: ComponentChildren;
  answer: ComponentChildren;
  /** A choice between parts of the figure. */
  views?: ComponentChildren;
  controls: ComponentChildren;
  /** What the paper's full size is, in a few words. */
  size?: string;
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
  const [full, setFull] = useChoice('full', false);
  const [panels, knobs] = [useRef<HTMLDivElement>(null), labelled(controls)];
  const setting = useSetting();
  const { isProjected, chart, hidden } = setting;
  return (
    <article class="lesson">
      <div class="prose">{text}</div>
      <section class="live" aria-label="Live figure">
        {isProjected && <Projector {...{ setting, panels }} />}
        {!hidden.includes(VIEW) && views}
        <div class="knobs">{knobs.filter(({ props }) => !hidden.includes(props.label))}</div>
        <Work />
        <div class="panels" ref={panels} data-chart={isProjected ? chart : undefined}>
          {children}
        </div>
        <div class="below">
          {size && <Switch label={`Full size: ${size}`} value={full} onChange={setFull} />}
          <a href={toLink(setup)}>Open this set-up in the workbench →</a>
        </div>
      </section>
      <div class="asides">
        {setting.question ? (
          <Homework question={setting.question} />
        ) : (
          <aside class="try" aria-label="Try this">
            <h3>Try this</h3>
            <p>{question}</p>
            <details>
              <summary>Answer</summary>
              <p>{answer}</p>
            </details>
          </aside>
        )}
        <Teacher
          setting={setting}
          controls={[...(views ? [VIEW] : []), ...knobs.map(({ props }) => props.label)]}
        />
      </div>
    </article>
  );
}

type Labelled = VNode<{ label: string; children?: ComponentChildren }>;

/** The controls one by one. A teacher chooses among them by their labels. */
const labelled = (controls: ComponentChildren): Labelled[] =>
  (toChildArray(controls) as Labelled[]).flatMap((one) =>
    one.type === Fragment ? labelled(one.props.children) : one,
  );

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
