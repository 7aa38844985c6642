// Which tasks to score, and by whose definitions.
import type { JSX } from 'preact';
import { Field, NumberField, SelectField, TextEntry } from '../../components/fields';
import { pick } from '../../components/pick';
import type { Convention, Preview, Scoring } from '../../engine/wasm';
import type { ScoresState } from './state';

const USUAL: [task: string, name: string][] = [
  ['narma2', 'NARMA2'],
  ['narma10', 'NARMA10'],
  ['narma20', 'NARMA20'],
  ['delay:5', 'the input 5 steps ago'],
  ['parity:3', 'parity of 3 inputs'],
  ['forecast:1', 'forecast 1 step'],
  ['square', 'sine to square'],
  ['saw', 'sine to saw'],
  ['double', 'twice the frequency'],
];

const CONVENTIONS: [Convention | undefined, string][] = [
  [undefined, 'Capacity Lab'],
  ['rcbench', 'RCbench'],
  ['charc', 'CHARC'],
  ['prcpy', 'PRCpy'],
];

export function ScoreSettings(props: { state: ScoresState; preview?: Preview }): JSX.Element {
  const { subject, scores, adjust } = props.state;
  const { scoring = {}, similar } = subject.value ?? {};
  const shown = [...(scores.value?.tasks ?? []), ...(scores.value?.failures ?? [])];
  const tasks = scoring.tasks?.length ? scoring.tasks : shown.map(({ name }) => name);
  const set = (change: Scoring): void => adjust({ scoring: { ...scoring, ...change } });
  const setTasks = (list: string[]): void => set({ tasks: list });
  const columns = (props.preview?.columns ?? [])
    .filter(({ content, role }) => ['numbers', 'text'].includes(content) && role !== 'time')
    .filter(({ name }) => !scores.value?.inputs.includes(name))
    .map(({ name }) => name);
  const others: [string, string][] = props.preview
    ? columns.map((name) => [`column:${name}`, `the column ${name}`])
    : [['generate', 'closed-loop generation']];
  const hasClasses =
    tasks.some((task) => /^classes:/i.test(task)) ||
    !!scores.value?.tasks.some((task) => task.classes);
  const hasSeries = !hasClasses || !!scores.value?.metrics.memory.length;
  const marks = (
    name: 'per' | 'group',
    label: string,
    usual: string,
    help: string,
  ): JSX.Element => (
    <SelectField
      {...{ label, help }}
      options={[
        [undefined, usual],
        ...['file', ...columns].map((one): [string, string] => [one, one]),
      ]}
      value={scoring[name]}
      onChange={(column) => set({ [name]: column })}
    />
  );
  return (
    <div class="score-settings">
      <Field
        label="Tasks"
        help="Separated by semicolons. Any order, delay or number of steps will do; classes:NAME takes a column as classes"
      >
        <TextEntry
          label="Tasks"
          placeholder="some that suit the drive"
          value={tasks.join('; ')}
          onCommit={(text) =>
            setTasks(
              text
                .split(';')
                .map((task) => task.trim())
                .filter(Boolean),
            )
          }
        />
      </Field>
      <SelectField
        label="Add a task"
        options={[['', 'choose…'], ...(hasSeries ? USUAL : []), ...others]}
        value=""
        onChange={(task) => task && setTasks([...new Set([...tasks, task])])}
      />
      {hasClasses &&
        marks(
          'per',
          'One sample per',
          'as detected',
          'A segment in which this stays the same is one sample',
        )}
      {hasClasses &&
        marks('group', 'Keep together', 'nothing', 'No fold splits a subject or a run')}
      {hasSeries && (
        <>
          <SelectField
            label="Definitions"
            help="Follow another tool, to compare with its published figures"
            options={CONVENTIONS}
            value={scoring.convention}
            onChange={(convention) => set({ convention })}
          />
          <Field label="Delays" help="The first and the last delay of the memory capacity">
            <TextEntry
              label="Delays of the memory capacity"
              placeholder="all, or 1:30"
              value={scoring.delays}
              onCommit={(text) => set({ delays: text || undefined })}
            />
          </Field>
          <NumberField
            label="Split"
            help="Train on this leading share, such as 0.8, and test on the rest. Otherwise each fifth is tested in turn"
            placeholder="none"
            value={scoring.split}
            onChange={(split) => set({ split })}
          />
          <button
            type="button"
            class="quiet"
            title="A second recording, under inputs that are nearly alike"
            onClick={() =>
              similar
                ? adjust({ similar: undefined })
                : pick('file', ([file]) => adjust({ similar: file }))
            }
          >
            {similar ? `Remove ${similar.name}` : 'Add a recording for the generalisation rank…'}
          </button>
        </>
      )}
    </div>
  );
}
