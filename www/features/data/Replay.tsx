// The start of a recording, played step by step.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { LiveView } from '../../components/live/LiveView';
import type { Recorded } from '../../components/live/playback';
import { inForce, type Recording } from './recording';
import { roleOf } from './roles';
import type { DataState } from './state';

function recorded(recording?: Recording): Recorded | undefined {
  const settings = recording ? inForce(recording) : {};
  const columns = recording?.preview?.columns.filter(({ opening }) => opening.length > 0) ?? [];
  const [input] = columns.filter((column) => roleOf(column, settings) === 'input');
  const states = columns.filter((column) => roleOf(column, settings) === 'state');
  if (!input || states.length === 0) return undefined;
  return {
    input: input.opening,
    states: states.map(({ opening }) => opening),
    names: states.map(({ name }) => name),
  };
}

export function Replay({ data }: { data: DataState }): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  const read = data.read.value;
  const subject = useMemo(() => recorded(read), [read]);
  if (!subject) return null;
  return (
    <details
      class={isOpen ? 'replay card' : 'replay'}
      open={isOpen}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary>Replay the recording, or plot a state against the input</summary>
      {isOpen && <LiveView subject={subject} shown={0} />}
    </details>
  );
}
