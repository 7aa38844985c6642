// The preview of a table: a small trace and a role for each column.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../../components/Dialog';
import { Segmented } from '../../components/fields';
import { counted } from '../../components/format';
import { useRoving } from '../../components/roving';
import type { ColumnPreview, Preview, Role } from '../../engine/wasm';
import { inForce, type Recording } from './recording';
import { roleOf, withRole } from './roles';
import type { DataState } from './state';

/** Columns in the panel, and at a time in the dialogue. */
const [FEW, PAGE] = [5, 200];
const ROLES: Role[] = ['time', 'trial', 'input', 'state', 'ignored'];

interface Listing {
  columns: ColumnPreview[];
  role: (column: ColumnPreview) => Role;
  assign: (columns: ColumnPreview[], role: Role) => void;
}

interface Props {
  data: DataState;
  recording: Recording;
  preview: Preview;
}

export function Columns({ data, recording, preview }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const settings = inForce(recording);
  const role = (column: ColumnPreview): Role => roleOf(column, settings);
  const assign = (columns: ColumnPreview[], chosen: Role): void => {
    const names = columns.map((column) => column.name);
    data.adjust(withRole(preview, settings, names, chosen), false, recording);
  };
  const columns = preview.columns.filter((column) => column.content !== 'empty');
  const having = (wanted: Role): ColumnPreview[] => columns.filter((c) => role(c) === wanted);
  const empty = preview.columns.length - columns.length;
  // By the suggested roles, so that a row stays while its role is changed.
  const suggested = (...roles: Role[]): ColumnPreview[] =>
    roles.flatMap((wanted) => columns.filter((column) => column.role === wanted));
  const few = [
    ...new Set([...having('input'), ...suggested('input', 'time', 'trial', 'state', 'ignored')]),
  ].slice(0, FEW);
  const ignored = having('ignored').length;
  const suggest = (): void =>
    data.adjust(
      { input: undefined, states: undefined, time: undefined, trial: undefined },
      false,
      recording,
    );
  const tally = `${counted(having('state').length, 'state')}${ignored > 0 ? `, ${ignored} ignored` : ''}`;
  return (
    <>
      <p class="bulk">
        {tally}
        <button type="button" class="quiet" onClick={() => assign(having('state'), 'ignored')}>
          Ignore all
        </button>
        <button type="button" class="quiet" disabled={!settings.states} onClick={suggest}>
          As suggested
        </button>
      </p>
      <List {...{ role, assign }} columns={columns.filter((column) => few.includes(column))} />
      {columns.length > FEW && (
        <button type="button" class="quiet" onClick={() => setOpen(true)}>
          All {counted(columns.length, 'column')}…
        </button>
      )}
      {isOpen && (
        <Dialog title="Columns" class="all-columns" onClose={() => setOpen(false)}>
          <Search {...{ columns, role, assign, tally }} />
        </Dialog>
      )}
      {empty > 0 && <p class="hint">Not shown: {counted(empty, 'empty column')}.</p>}
    </>
  );
}

function Search({ columns, role, assign, tally }: Listing & { tally: string }): JSX.Element {
  const [[text, shown], setView] = useState<[string, number]>(['', PAGE]);
  const found = columns.filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
  const turn = (label: string, from: Role, to: Role): JSX.Element => {
    const these = found.filter((column) => role(column) === from && column.content !== 'text');
    return (
      <button
        type="button"
        class="quiet"
        aria-disabled={these.length === 0}
        onClick={() => these.length > 0 && assign(these, to)}
      >
        {label}
      </button>
    );
  };
  return (
    <>
      <p class="bulk">
        <input
          type="text"
          aria-label="Find columns"
          placeholder="Find columns"
          value={text}
          onInput={(event) => setView([event.currentTarget.value, PAGE])}
        />
        <span class="hint">
          {text && `${found.length} found. In all: `}
          {tally}
        </span>
        {turn('Make these states', 'ignored', 'state')}
        {turn('Ignore these', 'state', 'ignored')}
      </p>
      <div class="scroller">
        <List {...{ role, assign }} columns={found.slice(0, shown)} />
        {found.length > shown && (
          <button type="button" class="quiet" onClick={() => setView([text, shown + PAGE])}>
            Show more ({found.length - shown} left)
          </button>
        )}
      </div>
    </>
  );
}

function List({ columns, role, assign }: Listing): JSX.Element {
  return (
    <div
      class="columns"
      role="toolbar"
      aria-label="Roles of the columns"
      {...useRoving<HTMLDivElement>()}
    >
      {columns.map((column) => (
        <div key={column.name} data-role={role(column)}>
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
            options={ROLES.filter(
              (r) => column.content !== 'text' || (r !== 'input' && r !== 'state'),
            ).map((r) => [r, r])}
            value={role(column)}
            onChange={(chosen) => assign([column], chosen)}
          />
        </div>
      ))}
    </div>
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
