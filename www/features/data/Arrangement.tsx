// What several tables were taken to be, and the means to say otherwise.
import type { JSX } from 'preact';
import { Field, SelectField, TextEntry } from '../../components/fields';
import { counted } from '../../components/format';
import type { Join, Kind, Listed, Overview } from '../../engine/wasm';
import type { DataState } from './state';
import './arrangement.css';

const KINDS: Record<Kind, string> = {
  trials: 'Separate trials',
  repeats: 'Repeats of one input',
  channels: 'One run, side by side',
  steps: 'A table for each step',
  trace: 'An input and its trace',
  spikes: 'Spikes and their stimulus',
};

const JOINS: [Join | undefined, string][] = [
  [undefined, 'detected'],
  ['trials', 'as trials'],
  ['start', 'beside, same start'],
  ['end', 'beside, same end'],
  ['steps', 'as one step each'],
];

interface Props {
  data: DataState;
  /** Absent while the chosen files have not been read, and for a single table. */
  overview?: Overview;
  /** Makes a study of the chosen files. */
  onStudy: (files: File[]) => void;
}

export function Arrangement({ data, overview, onStudy }: Props): JSX.Element | null {
  const [{ reading, files }, failure] = [data.chosen.value.source, data.failure.value];
  const { join, drive } = reading;
  const asked = failure?.settings ?? [];
  const isAsked = asked.includes('join') || asked.includes('drive');
  if (!overview && !isAsked && !join && !drive) return null;
  const tables = overview?.tables ?? [];
  const names = [...new Set([...(drive ? [drive] : []), ...tables.map(({ name }) => name)])];
  const title = overview ? KINDS[overview.kind] : 'How do these tables belong together?';
  return (
    <details class="reading arrangement" open={isAsked || overview?.certainty === 'likely'}>
      <summary>
        {title}
        {overview?.certainty === 'likely' && <span class="hint"> (a guess)</span>}
      </summary>
      <div>
        {(failure?.answers?.length ?? 0) > 0 && (
          <div class="alternatives" role="group" aria-label="Answers" data-asked="true">
            {asked.includes('sweep') && (
              <button type="button" class="button" onClick={() => onStudy(files)}>
                analyse each by itself
              </button>
            )}
            {failure?.answers?.map(([setting, value, advice]) => (
              <button
                key={value}
                type="button"
                class="button"
                onClick={() => data.adjustReading({ [setting]: value })}
              >
                {advice}
              </button>
            ))}
          </div>
        )}
        {tables.length > 0 && <Tables tables={tables} />}
        {overview && overview.reasons.length > 0 && (
          <p class="hint">{overview.reasons.join(' ')}</p>
        )}
        <div data-asked={asked.includes('join')}>
          <SelectField<Join | undefined>
            label="Join"
            help="How several files, sheets or arrays belong together"
            options={JOINS}
            value={join}
            onChange={(join) => data.adjustReading({ join })}
          />
        </div>
        <div data-asked={asked.includes('drive')}>
          {tables.length > 0 ? (
            <SelectField<string | undefined>
              label="Input table"
              help="The file, sheet or array that holds the input"
              options={[
                [undefined, 'detected'],
                ...names.map((name): [string, string] => [name, name]),
              ]}
              value={drive}
              onChange={(drive) => data.adjustReading({ drive })}
            />
          ) : (
            <Field label="Input table" help="The file, sheet or array that holds the input">
              <TextEntry
                label="Input table"
                placeholder="detected"
                value={drive}
                onCommit={(text) => data.adjustReading({ drive: text || undefined })}
              />
            </Field>
          )}
        </div>
      </div>
    </details>
  );
}

function Tables({ tables }: { tables: Listed[] }): JSX.Element {
  return (
    <ul tabIndex={0} aria-label="The tables">
      {tables.map(({ title, rows, series, holds, run }, index) => (
        <li key={index} data-holds={holds}>
          <span title={`${title}: ${counted(rows, 'row')}, ${series} series`}>{title}</span>
          <span>
            {holds === 'nothing' ? 'left out' : holds === 'input' ? 'input' : 'data'}
            {run !== undefined && `, run ${run}`}
          </span>
        </li>
      ))}
    </ul>
  );
}
