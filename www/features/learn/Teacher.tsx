// What a teacher adds to a lesson: a question, a choice of controls, and the view for a projector.
import type { JSX, RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Select, Switch } from '../../components/fields';
import { pick } from '../../components/pick';
import { copy } from '../../components/save';
import { MOST_LETTERS, takeAnswers } from './hand-in';
import { useChoice, useLesson } from './state';
import './class.css';

export interface Setting {
  question: string;
  /** The labels of the controls that are left out. */
  hidden: string[];
  isProjected: boolean;
  /** The one that is projected, from 1. */
  chart: number;
  setQuestion: (question: string) => void;
  setHidden: (labels: string[]) => void;
  setProjected: (is: boolean) => void;
  setChart: (chart: number) => void;
}

export function useSetting(): Setting {
  const [question, setQuestion] = useChoice<string>('class.question', '');
  const [hidden, hide] = useChoice<string>('class.hide', '');
  const [isProjected, setProjected] = useChoice('class.projector', false);
  const [chart, setChart] = useChoice('class.chart', 1);
  return {
    ...{ isProjected, chart, setQuestion, setProjected, setChart },
    question: question.slice(0, MOST_LETTERS),
    hidden: hidden.split('|').filter(Boolean),
    setHidden: (labels) => hide(labels.join('|')),
  };
}

export function Teacher({
  setting,
  controls,
}: {
  setting: Setting;
  controls: string[];
}): JSX.Element {
  const [lesson, { question, hidden }] = [useLesson(), setting];
  return (
    <details class="teacher">
      <summary>For a class</summary>
      <div>
        <label>
          Your question, which students answer in the page
          <textarea
            rows={3}
            maxLength={MOST_LETTERS}
            value={question}
            onInput={(event) => setting.setQuestion(event.currentTarget.value)}
          />
        </label>
        <fieldset>
          <legend>Controls to show</legend>
          {controls.map((label) => (
            <Switch
              key={label}
              label={`Show ${label}`}
              value={!hidden.includes(label)}
              onChange={(on) =>
                setting.setHidden(
                  on ? hidden.filter((other) => other !== label) : [...hidden, label],
                )
              }
            />
          ))}
        </fieldset>
        <div class="actions">
          <button
            type="button"
            class="button"
            onClick={() => void copy('link', new URL(lesson.link, location.href).href)}
          >
            Copy the link
          </button>
          <button type="button" class="button" onClick={() => setting.setProjected(true)}>
            Projector view
          </button>
          <button
            type="button"
            class="quiet"
            onClick={() => pick('files', (files) => void takeAnswers(files, true))}
          >
            Open answers
          </button>
        </div>
      </div>
    </details>
  );
}

/** While it is there, the page shows nothing but one chart and the chosen controls. */
export function Projector({
  setting,
  panels,
}: {
  setting: Setting;
  panels: RefObject<HTMLElement | null>;
}): JSX.Element {
  const [titles, setTitles] = useState<string[]>([]);
  const exit = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    const found = [...(panels.current?.children ?? [])].map(
      (panel) => panel.querySelector('h3')?.textContent ?? '…',
    );
    if (String(found) !== String(titles)) setTitles(found);
    if (found.length > 0 && !found[setting.chart - 1]) setting.setChart(1);
  });
  useEffect(() => {
    const leave = ({ key }: KeyboardEvent): void => {
      if (key === 'Escape' && !document.querySelector('dialog[open]')) setting.setProjected(false);
    };
    // The button that led here is about to be hidden.
    if (document.activeElement !== document.body) exit.current?.focus();
    document.documentElement.classList.add('projected');
    addEventListener('keydown', leave);
    scrollTo(0, 0);
    return () => {
      document.documentElement.classList.remove('projected');
      removeEventListener('keydown', leave);
    };
  }, []);
  return (
    <header class="projector">
      <p>{setting.question}</p>
      {titles.length > 1 && (
        <Select
          label="Chart"
          options={titles.map((title, at) => [at + 1, title])}
          value={setting.chart}
          onChange={setting.setChart}
        />
      )}
      <button
        ref={exit}
        type="button"
        class="quiet"
        title="Escape"
        onClick={() => setting.setProjected(false)}
      >
        Leave the projector view
      </button>
    </header>
  );
}
