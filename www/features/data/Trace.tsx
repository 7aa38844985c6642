// An oscilloscope trace, folded so that its steps lie over one another, with the nodes that it was cut into.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Card, Section } from '../../components/Card';
import { NumberField } from '../../components/fields';
import type { Alignment, Folded, Reading } from '../../engine/wasm';
import type { Recording } from './recording';
import type { DataState } from './state';
import './trace.css';

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

const FIELDS = [
  ['nodes', 'Nodes', 'For an oscilloscope trace: the virtual nodes for each input value'],
  ['period', 'Period', 'For a trace: the samples for each input value'],
  ['offset', 'Offset', 'For a trace: the sample, from 0, at which the first node begins'],
] as const;

interface FieldProps {
  data: DataState;
  recording: Recording;
  /** The settings that a message asks for. */
  asked?: string[];
  found?: Alignment;
}

export function TraceFields({ data, recording, asked = [], found }: FieldProps): JSX.Element {
  return (
    <>
      {FIELDS.map(([name, label, help]) => (
        <div key={name} data-asked={asked.includes(name)}>
          <NumberField
            {...{ label, help }}
            signed={name === 'offset'}
            whole={name === 'nodes'}
            placeholder={
              found
                ? `detected: ${rounded(found[name], name === 'period' ? 4 : 1)}`
                : 'of a trace: detected'
            }
            value={recording.source.reading[name]}
            onChange={(value) => data.adjustReading({ [name]: value }, recording)}
          />
        </div>
      ))}
    </>
  );
}

export function Trace({ data }: { data: DataState }): JSX.Element | null {
  const [read, chosen] = [data.read.value, data.chosen.value];
  const folded = read?.preview?.folded;
  if (!read || !folded) return null;
  // A new alignment is read while the old picture stays.
  const recording = chosen.source.files === read.source.files ? chosen : read;
  const adjust = (change: Reading): void => data.adjustReading(change, recording);
  const { alignment } = folded;
  const { nodes, period, offset } = alignment;
  const given = recording.source.reading;
  const move = (by: number): void => adjust({ offset: rounded(offset + (by * period) / nodes, 2) });
  return (
    <Section title="From the trace to states" quiet>
      <Card
        wide
        title="Folded trace"
        caption="Steps from the whole record, laid over one another. Each line is where a node begins, and the shaded part of a node is averaged. Drag the lines, or use the arrow keys, to move them."
      >
        <Boundaries folded={folded} onMove={move} />
        <div class="trace-fields">
          <TraceFields {...{ data, recording }} found={alignment} />
          <div>
            {given.nodes === undefined && (
              <button type="button" class="button" onClick={() => adjust({ nodes })}>
                Accept {nodes} nodes
              </button>
            )}
            {(given.offset ?? given.period) !== undefined && (
              <button
                type="button"
                class="button"
                onClick={() => adjust({ period: undefined, offset: undefined })}
              >
                Detect again
              </button>
            )}
          </div>
        </div>
      </Card>
    </Section>
  );
}

function Boundaries({
  folded,
  onMove,
}: {
  folded: Folded;
  onMove: (nodes: number) => void;
}): JSX.Element {
  const { alignment, picture } = folded;
  const [from, to] = picture.span;
  const [state, setState] = useState<{ of: Folded; moved: number; grip?: number }>({
    of: folded,
    moved: 0,
  });
  // A new picture has taken the last move in.
  const { moved, grip } = state.of === folded ? state : { moved: 0, grip: undefined };
  const set = (by: number, at?: number): void => setState({ of: folded, moved: by, grip: at });
  const place = (event: PointerEvent & { currentTarget: HTMLElement }): number =>
    (event.clientX / event.currentTarget.clientWidth) * (to - from);
  const percent = (node: number): string => `${(100 * (node + moved - from)) / (to - from)}%`;
  const [start, end] = alignment.settled;
  const first = Math.floor(from - moved);
  const shown = Array.from({ length: Math.ceil(to - from) + 1 }, (_, index) => first + index);
  return (
    <div
      class="trace"
      data-testid="trace"
      role="slider"
      tabIndex={0}
      aria-label="Sample at which the first node begins"
      aria-valuenow={rounded(alignment.offset + (moved * alignment.period) / alignment.nodes, 2)}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        set(moved, place(event) - moved);
      }}
      onPointerMove={(event) => grip !== undefined && set(place(event) - grip, grip)}
      onPointerCancel={() => set(0)}
      onPointerUp={() => {
        set(moved);
        if (grip !== undefined && moved !== 0) onMove(moved);
      }}
      onKeyDown={(event) => {
        const side = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (!side) return;
        event.preventDefault();
        const by = moved + side * (event.shiftKey ? 1 : 0.1);
        set(by);
        onMove(by);
      }}
    >
      {shown.map((node) => {
        const number = (((node % alignment.nodes) + alignment.nodes) % alignment.nodes) + 1;
        return (
          <div
            key={node}
            data-first={number === 1}
            style={{ left: percent(node), width: `${100 / (to - from)}%` }}
          >
            <i style={{ left: `${100 * start}%`, right: `${100 * (1 - end)}%` }} />
            <span>{number}</span>
          </div>
        );
      })}
      <svg viewBox={`${from} 0 ${to - from} 1`} preserveAspectRatio="none" aria-hidden="true">
        {picture.curves.map((curve, index) => (
          <polyline
            key={index}
            points={curve.map(([x, y]) => `${x.toFixed(3)},${(1 - y).toFixed(3)}`).join(' ')}
          />
        ))}
      </svg>
    </div>
  );
}
