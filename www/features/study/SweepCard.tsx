// The workbench's sweep, filling in as its runs finish.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { chartsOf, sweepOf, type Board } from '../../store/batch';
import { sweepCsv, type SweepChart } from '../../pkg/engine';
import type { Sweeper } from './state';
import { Card } from '../../components/Card';
import { Segmented, Select } from '../../components/fields';
import { counted } from '../../components/format';
import { Menu } from '../../components/Menu';
import { Plot } from '../../components/Plot';
import { copy, download } from '../../components/save';

const VIEWS: Record<string, SweepChart> = {
  'By degree': { kind: 'stacks' },
  'By term': { kind: 'stacks', terms: true },
};
const TASK_VIEWS: Record<string, SweepChart> = {
  'Task error': { kind: 'errors' },
  Output: { kind: 'stacks', of: 'output', terms: true },
};

function remarks({ bars }: Board): string {
  const failures = bars.flatMap((bar) => bar.failures);
  const warned = bars.filter((bar) =>
    bar.result?.report.warnings.some(({ code }) => !code.endsWith('-dropped')),
  );
  return [
    bars.some((bar) => bar.runs.length > 1)
      ? 'Bars are means over the seeds, and whiskers their range.'
      : 'Whiskers are 95% intervals.',
    'Click a bar to see its breakdown below.',
    warned.length > 0 && `The check-up has remarks on ${counted(warned.length, 'bar')}.`,
    failures.length > 0 &&
      `${counted(failures.length, 'run')} had no result (×). ${failures[0] ?? ''}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function SweepCard({ sweeper }: { sweeper: Sweeper }): JSX.Element | null {
  const [wanted, setView] = useState('By degree');
  const { batch } = sweeper;
  const [plan, board, progress] = [sweeper.plan.value, batch.board.value, batch.progress.value];
  const figures = useMemo(() => board && chartsOf(board), [board]);
  if (plan === undefined) return null;
  if (typeof plan === 'string')
    return (
      <p class="alert" role="alert">
        {plan}
      </p>
    );

  const hasTask = board?.bars.some((bar) => bar.runs[0]?.task);
  const views = { ...VIEWS, ...(hasTask && TASK_VIEWS) };
  const view = wanted in views ? wanted : 'By degree';
  const finished = board?.bars.reduce((sum, bar) => sum + bar.runs.length + bar.failures.length, 0);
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
        <button type="button" class="quiet" onClick={() => sweeper.restart()}>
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
        onChange={(bar) => sweeper.open(bar)}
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
          disabled={!board}
          onClick={() => board && download('sweep.csv', sweepCsv(sweepOf(board)), 'text/csv')}
        >
          Save sweep (CSV)
        </button>
        <button type="button" onClick={() => void copy('command', sweeper.command())}>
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
      style={{ '--lanes': plan.named ? plan.bars.length : 0 }}
    >
      <Card title={`Sweep: ${plan.axis}`} tools={tools} caption={board && remarks(board)}>
        {figures ? (
          <Plot
            figures={figures}
            chart={views[view] ?? { kind: 'stacks' }}
            label={`Sweep of ${plan.axis}`}
            onPick={(bar) => sweeper.open(bar)}
          />
        ) : (
          <div class="plot" />
        )}
      </Card>
    </div>
  );
}
