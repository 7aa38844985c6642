// Choosing what a readout is trained for.
import type { JSX } from 'preact';
import { Drawer } from '../../components/Drawer';
import { Field, NumberEntry, Select, SelectField, Switch } from '../../components/fields';
import type { Preview } from '../../engine/wasm';
import type { Display } from '../../store/display';
import type { Editor } from './editor';

const KINDS: [kind: string, name: string][] = [
  ['', 'none'],
  ['narma2', 'NARMA2'],
  ['narma10', 'NARMA10'],
  ['narma10-symmetric', 'NARMA10, ±σ'],
  ['narma20', 'NARMA20'],
  ['delay', 'a delayed input'],
  ['parity', 'parity'],
  ['column', 'a column'],
];

/** What follows the colon in a task's name: its short label, and its whole one. */
const DETAILS: Record<string, [string, string]> = {
  delay: ['Steps ago', 'Steps ago'],
  parity: ['Order', 'Inputs in the parity'],
  narma: ['Range σ', 'Range of the task’s input'],
};

interface Props extends Editor {
  display: Display;
  /** The recording in use. Any of its columns can be the task. */
  preview?: Preview;
}

export function TaskSettings({ settings, adjust, display, preview }: Props): JSX.Element {
  const { task = '', states } = settings;
  const [kind = '', ...rest] = task.split(':');
  const detail = rest.join(':');
  const inputs = display.result.value?.report.inputs ?? [];
  const columns = (preview?.columns ?? [])
    .filter(
      ({ name, content, role }) =>
        content === 'numbers' && role !== 'time' && !inputs.includes(name),
    )
    .map(({ name }) => name);
  const set = (kind: string, detail?: string | number): void =>
    adjust({
      task: kind ? [kind, detail].filter((part) => part !== undefined).join(':') : undefined,
      // The column that is asked for cannot also be a state.
      states: states?.filter((name) => kind !== 'column' || name !== detail),
    });
  const usual: Record<string, string | number | undefined> = {
    delay: 5,
    parity: 2,
    column: columns.at(-1),
  };
  const labels = DETAILS[kind.startsWith('narma') ? 'narma' : kind];
  return (
    <Drawer
      name="task"
      title="Task"
      state={KINDS.find(([name]) => name === kind)?.[1] ?? task}
      inUse={task !== ''}
    >
      <SelectField
        label="Train for"
        help="Train a linear readout, and see which terms of the task the states lack"
        options={KINDS.filter(([name]) => name !== 'column' || columns.length > 0 || name === kind)}
        value={kind}
        onChange={(chosen) => set(chosen, usual[chosen])}
      />
      {kind === 'column' && (
        <Field label="Column">
          <Select
            label="Column to produce"
            options={columns.map((name) => [name, name])}
            value={detail}
            onChange={(name) => set(kind, name)}
          />
        </Field>
      )}
      {labels && (
        <Field label={labels[0]}>
          <NumberEntry
            label={labels[1]}
            whole={!kind.startsWith('narma')}
            placeholder="as in the paper"
            value={detail ? Number(detail) : undefined}
            onChange={(typed) => set(kind, typed ?? usual[kind])}
          />
        </Field>
      )}
      <Switch
        label="Ask for the step ahead"
        help="NARMA and parity then include the input of the states’ own row, in the scores too"
        value={settings.ahead ?? false}
        onChange={(on) => adjust({ ahead: on || undefined })}
      />
    </Drawer>
  );
}
