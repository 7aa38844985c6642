// The workbench's sweep, filling in as its runs finish.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Card } from '../../components/Card';
import { Segmented, Select } from '../../components/fields';
import { counted } from '../../components/format';
import { Menu } from '../../components/Menu';
import { Plot } from '../../components/Plot';
import { copy, download } from '../../components/save';
import { sweepCsv, type SweepChart } from '../../engine/wasm';
import type { Batch } from '../../store/batch';
import { chartsOf, sweepOf, type Outcome } from '../../store/outcome';
import type { StudyState } from './state';
import './study.css';

const VIEWS: Record<string, SweepChart> = {
  'By degree': { kind: 'stacks' },
  'By term': { kind: 'stacks', terms: true },
};
const TASK_VIEWS: Record<string, SweepChart> = {
  'Task error': { kind: 'errors' },
  Output: { kind: 'stacks', of: 'output', terms: true },
};

function remarks({ bars }: Outcome, batch: Batch): string {
  const failures = bars.flatMap((bar) => bar.failures);
  const warned = bars.filter((_, bar) =>
    batch.result(bar)?.report.warnings.some(({ code }) => !code.endsWith('-dropped')),
  );
  return [
    bars.some((bar) => bar.runs.length > 1)
      ? 'Bars are means over the seeds, and whiskers their range.'
      : 'Whiskers give the range of the whole capacity.',
    'Click a bar to see its breakdown below.',
    warned.length > 0 && `The check-up has remarks on ${counted(warned.length, 'bar')}.`,
    failures[0] && `${counted(failures.length, 'run')} had no result (×). ${failures[0].message}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function SweepCard({ study }: { study: StudyState }): JSX.Element | null {
  const [wanted, setView] = useState('By degree');
  const { batch } = study;
  const [plan, outcome, progress] = [study.plan.value, batch.outcome.value, batch.progress.value];
  const figures = useMemo(() => outcome && chartsOf(outcome), [outcome]);
  const failure = study.failure.value;
  if (failure) return <Alert failure={failure} />;
  if (!plan) return null;

  const hasTask = outcome?.bars.some((bar) => bar.runs[0]?.task);
  const views = { ...VIEWS, ...(hasTask && TASK_VIEWS) };
  const view = wanted in views ? wanted : 'By degree';
  const finished = outcome?.bars.reduce(
    (sum, bar) => sum + bar.runs.length + bar.failures.length,
    0,
  );
  const complete = finished === plan.bars.flatMap((bar) => bar.jobs).length;
  const state = progress !== undefined ? 'running' : complete ? 'done' : 'stopped';
  const tools = (
    <>
      {state === 'running' && (
        <>
          <progress aria-label="Progress of the sweep" value={progress} />
          <button type="button" class="quiet" onClick={() => batch.stop()}>
            Stop
          </button>
        </>
      )}
      {state === 'stopped' && (
        <button type="button" class="quiet" onClick={() => study.restart()}>
          Stopped: run again
        </button>
      )}
      <Select
        label="Open a bar"
        options={[
          [-1, 'Open a bar…'],
          ...plan.bars.map(({ label }, i): [number, string] => [i, label]),
        ]}
        value={-1}
        onChange={(bar) => study.open(bar)}
      />
      <Segmented
        label="View of the sweep"
        options={Object.keys(views).map((name) => [name, name])}
        value={view}
        onChange={setView}
      />
      <Menu title="More">
        <button
          type="button"
          disabled={!outcome}
          onClick={() => outcome && download('sweep.csv', sweepCsv(sweepOf(outcome)), 'text/csv')}
        >
          Save sweep (CSV)
        </button>
        <button type="button" onClick={() => void copy('command', study.command())}>
          Copy caplab command
        </button>
      </Menu>
    </>
  );
  return (
    <div
      class={batch.stale.value ? 'sweep stale' : 'sweep'}
      data-testid="sweep"
      data-state={state}
      style={{ '--bars': plan.named ? plan.bars.length : 0 }}
    >
      <Card
        title={`Sweep: ${plan.axis}`}
        tools={tools}
        caption={outcome && remarks(outcome, batch)}
      >
        {figures ? (
          <Plot
            figures={figures}
            chart={views[view] ?? { kind: 'stacks' }}
            label={`Sweep of ${plan.axis}`}
            onPick={(bar) => study.open(bar)}
          />
        ) : (
          <div class="plot" />
        )}
      </Card>
    </div>
  );
}
