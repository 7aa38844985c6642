// Settles what a file leaves ambiguous. It opens by itself when a message asks for one of its fields.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Field, NumberField, SelectField, TextEntry } from '../../components/fields';
import type { Preview, Reading } from '../../engine/wasm';
import { namesOf } from '../../protocol/files';
import { FirstLines } from './FirstLines';
import { neuralFields } from './NeuralSettings';
import type { DataState } from './state';
import { TraceFields } from './Trace';
import './reading.css';

type Name = keyof Reading;
const NAMES: Name[] = [
  'encoding',
  'header',
  'decimal',
  'layout',
  'arrays',
  'stride',
  'complex',
  'nodes',
  'period',
  'offset',
];

const ENCODINGS: [string, string][] = [
  ['utf-8', 'UTF-8'],
  ['utf-16le', 'UTF-16'],
  ['windows-1252', 'Western'],
  ['windows-1250', 'Central European'],
  ['windows-1251', 'Cyrillic'],
  ['windows-1253', 'Greek'],
  ['windows-1254', 'Turkish'],
  ['shift_jis', 'Japanese'],
  ['euc-jp', 'Japanese (EUC)'],
  ['gbk', 'Chinese (GBK)'],
  ['big5', 'Chinese (Big5)'],
  ['euc-kr', 'Korean'],
];

/** `preview` is absent while the chosen files have not been read. */
export function ReadingSettings({
  data,
  preview,
}: {
  data: DataState;
  preview?: Preview;
}): JSX.Element {
  const [recording, failure] = [data.chosen.value, data.failure.value];
  const { reading, files } = recording.source;
  const doubts = [...(failure?.settings ?? []), ...(preview?.doubts ?? [])];
  const asked = NAMES.filter((name) => doubts.some((setting) => setting === name));
  const isSet = NAMES.some((name) => reading[name] !== undefined) && !preview?.folded;
  const [open, setOpen] = useState(isSet);
  const isNeeded =
    asked.length > 0 ||
    (failure !== undefined &&
      !preview &&
      !doubts.includes('join') &&
      neuralFields(failure).length === 0);
  useEffect(() => setOpen((was) => was || isNeeded), [isNeeded]);

  const row = (name: Name, control: ComponentChildren): JSX.Element => (
    <div data-asked={asked.includes(name)}>{control}</div>
  );
  const choice = <Key extends 'encoding' | 'decimal' | 'layout' | 'complex'>(
    name: Key,
    label: string,
    help: string,
    options: [Reading[Key], string][],
  ): JSX.Element =>
    row(
      name,
      <SelectField<Reading[Key]>
        label={label}
        help={help}
        options={[[undefined, 'detected'], ...options]}
        value={reading[name]}
        onChange={(value) => data.adjustReading({ [name]: value })}
      />,
    );
  // A report from the command may name any other.
  const { encoding } = reading;
  const isListed = encoding === undefined || ENCODINGS.some(([name]) => name === encoding);
  const encodings: typeof ENCODINGS = isListed ? ENCODINGS : [...ENCODINGS, [encoding, encoding]];
  const contents = preview?.contents ?? [];
  const mayHold = !preview || contents.length > 1 || reading.arrays !== undefined;
  const subject = files.length > 1 ? 'the files are' : 'the file is';
  return (
    <details class="reading" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {preview ? `How ${subject} read` : `How to read ${namesOf(files).join(', ')}`}
      </summary>
      <div>
        {open && files[0] && (
          <FirstLines
            file={files[0]}
            scheduler={data.scheduler}
            reading={reading}
            faulty={failure?.at?.[0] === files[0].name ? failure.at[1] : undefined}
            onChoose={(header) => data.adjustReading({ header })}
          />
        )}
        {row(
          'header',
          <NumberField
            label="Header line"
            whole
            help="The line that names the columns, or 0 if none does"
            placeholder="detected; 0: none"
            value={reading.header}
            onChange={(header) => data.adjustReading({ header })}
          />,
        )}
        {choice('decimal', 'Decimal mark', 'The other mark may then separate thousands', [
          ['point', 'point: 1,234.5'],
          ['comma', 'comma: 1.234,5'],
        ])}
        {choice('encoding', 'Encoding', 'Choose one if names are garbled', encodings)}
        {choice('layout', 'Layout', 'Which way round the table is', [
          ['columns', 'channel per column'],
          ['rows', 'channel per row'],
        ])}
        {mayHold &&
          row(
            'arrays',
            <>
              <Field label="Arrays" help="The arrays or sheets to read, separated by commas">
                <TextEntry
                  label="Arrays"
                  placeholder="all that fit"
                  value={reading.arrays}
                  onCommit={(text) => data.adjustReading({ arrays: text || undefined })}
                />
              </Field>
              {contents.length > 0 && <p class="hint contents">Found: {contents.join(', ')}</p>}
            </>,
          )}
        {row(
          'stride',
          <NumberField
            label="Stride"
            whole
            help="Keep only the last of every so many rows"
            placeholder="1: every row"
            value={reading.stride}
            onChange={(stride) => data.adjustReading({ stride })}
          />,
        )}
        {(reading.complex ?? preview?.columns.some(({ name }) => name.endsWith(' im'))) &&
          choice('complex', 'Complex', 'What is analysed of complex numbers', [
            ['parts', 'both parts'],
            ['intensity', 'intensity'],
          ])}
        {!preview?.folded && <TraceFields {...{ data, recording, asked }} />}
      </div>
    </details>
  );
}
