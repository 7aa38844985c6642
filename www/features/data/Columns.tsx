// The preview of a table: a small trace and a role for each column.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Segmented } from '../../components/fields';
import { counted } from '../../components/format';
import type { ColumnPreview, Preview, Role } from '../../engine/wasm';
import { roleOf, withRole } from './roles';
import type { DataState } from './state';

const PAGE = 60;
const ROLES: Role[] = ['time', 'trial', 'input', 'state', 'ignored'];

export function Columns({ data, preview }: { data: DataState; preview: Preview }): JSX.Element {
  const [shown, setShown] = useState(PAGE);
  const settings = data.inForce.value;
  const assign = (columns: ColumnPreview[], role: Role): void => {
    const names = columns.map((column) => column.name);
    data.adjust(withRole(preview, settings, names, role));
  };
  const having = (role: Role): ColumnPreview[] =>
    preview.columns.filter((c) => roleOf(c, settings) === role);
  const listed = preview.columns.filter((column) => column.content !== 'empty');
  const empty = preview.columns.length - listed.length;
  const suggest = (): void =>
    data.adjust({ input: undefined, states: undefined, time: undefined, trial: undefined });
  return (
    <>
      <p class="bulk">
        {counted(having('state').length, 'state')}
        <button type="button" class="quiet" onClick={() => assign(having('state'), 'ignored')}>
          Ignore all
        </button>
        <button type="button" class="quiet" disabled={!settings.states} onClick={suggest}>
          As suggested
        </button>
      </p>
      <ul class="columns">
        {listed.slice(0, shown).map((column) => {
          const role = roleOf(column, settings);
          const numeric = column.content !== 'text';
          return (
            <li key={column.name} data-role={role}>
              <span class="name" title={column.name}>
                {column.name}
              </span>
              {column.content === 'numbers' ? (
                <Trace values={column.trace} />
              ) : (
                <em>{column.content}</em>
              )}
              <Segmented
                label={`Role of ${column.name}`}
                options={ROLES.filter((r) => numeric || (r !== 'input' && r !== 'state')).map(
                  (r) => [r, r],
                )}
                value={role}
                onChange={(chosen) => assign([column], chosen)}
              />
            </li>
          );
        })}
        {listed.length > shown && (
          <li>
            <button type="button" class="quiet" onClick={() => setShown(shown + 4 * PAGE)}>
              Show more ({listed.length - shown} left)
            </button>
          </li>
        )}
      </ul>
      {empty > 0 && <p class="hint">Not shown: {counted(empty, 'empty column')}.</p>}
    </>
  );
}

function Trace({ values }: { values: number[] }): JSX.Element {
  const points = values.map((value, index) => `${index},${(19 - 18 * value).toFixed(1)}`).join(' ');
  return (
    <svg
      viewBox={`0 0 ${Math.max(values.length - 1, 1)} 20`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <polyline points={points} />
    </svg>
  );
}
