// Which tasks to score, and by whose definitions.
import type { JSX } from 'preact';
import { Field, SelectField, TextEntry } from '../../components/fields';
import type { Convention, Preview } from '../../engine/wasm';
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

function chooseFile(use: (file?: File) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.onchange = () => use(input.files?.[0]);
  input.click();
}

export function ScoreSettings(props: { state: ScoresState; preview?: Preview }): JSX.Element {
  const { scoring, similar, scores } = props.state;
  const shown = [...(scores.value?.tasks ?? []), ...(scores.value?.failures ?? [])];
  const tasks = scoring.value.tasks?.length ? scoring.value.tasks : shown.map(({ name }) => name);
  const setTasks = (list: string[]): void => {
    scoring.value = { ...scoring.value, tasks: list };
  };
  const columns = (props.preview?.columns ?? [])
    .filter(({ content, role }) => ['numbers', 'text'].includes(content) && role !== 'time')
    .filter(({ name }) => !scores.value?.inputs.includes(name))
    .map(({ name }): [string, string] => [`column:${name}`, `the column ${name}`]);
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
        options={[['', 'choose…'], ...USUAL, ...columns]}
        value=""
        onChange={(task) => task && setTasks([...new Set([...tasks, task])])}
      />
      <SelectField
        label="Definitions"
        help="Follow another tool, to compare with its published figures"
        options={CONVENTIONS}
        value={scoring.value.convention}
        onChange={(convention) => (scoring.value = { ...scoring.value, convention })}
      />
      <button
        type="button"
        class="quiet"
        title="A second recording, under inputs that are nearly alike"
        onClick={() =>
          similar.value ? (similar.value = undefined) : chooseFile((file) => (similar.value = file))
        }
      >
        {similar.value
          ? `Remove ${similar.value.name}`
          : 'Add a recording for the generalisation rank…'}
      </button>
    </div>
  );
}
