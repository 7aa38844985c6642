// The ways to take a result elsewhere.
import type { ReadonlySignal } from '@preact/signals';
import type { JSX } from 'preact';
import { Menu } from '../../components/Menu';
import { pick } from '../../components/pick';
import { copy, download, notice } from '../../components/save';
import { setupOf, type Result } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import type { Setup } from '../../engine/setup';
import type { Simulation } from '../../engine/wasm';
import { failureOf } from '../../protocol/failure';
import { analysisCommand } from '../../sharing/command';
import { toLink } from '../../sharing/link';
import { toSaved } from '../../sharing/saved';
import type { Display } from '../../store/display';
import { seriesOf } from '../../store/series';
import type { StoredResult } from '../../store/store';

async function saveSeries(scheduler: Scheduler, series: Simulation): Promise<void> {
  try {
    download(`${series.system}.csv`, await seriesOf(scheduler, series), 'text/csv');
  } catch (thrown) {
    notice.value = failureOf(thrown);
  }
}

interface Props {
  display: Display;
  scheduler: Scheduler;
  /** As the controls have it. A link takes its sweep from here. */
  setup: ReadonlySignal<Setup>;
  onCompare: (report: File) => void;
}

export function Share({ display, scheduler, setup, onCompare }: Props): JSX.Element {
  const result = display.result.value;
  const done = result?.final ? result : undefined;
  const source = done?.report.source;
  const simulation = source && 'simulation' in source ? source.simulation : undefined;
  const item = (text: string, act: (result: StoredResult) => unknown): JSX.Element => (
    <button type="button" disabled={!done} onClick={() => done && act(done)}>
      {text}
    </button>
  );
  const link = (result: Result): string => {
    const shared = { ...(setupOf(result) ?? setup.value), variation: setup.value.variation };
    return new URL(toLink(shared), location.href).href;
  };
  return (
    <div class="share">
      <button
        type="button"
        id="pin"
        // A disabled button would drop the focus at each provisional result.
        aria-disabled={!done}
        onClick={() => done && display.pin(display.isPinned.value ? undefined : done.id)}
      >
        {display.isPinned.value ? 'Unpin' : 'Pin to compare'}
      </button>
      {item('Save report (JSON)', (result) =>
        download('capacity-report.json', toSaved(result), 'application/json'),
      )}
      <Menu title="More">
        {item('Save terms (CSV)', ({ figures }) =>
          download('terms.csv', figures.engine.termsCsv(), 'text/csv'),
        )}
        {item('Save totals (CSV)', ({ figures }) =>
          download('totals.csv', figures.engine.totalsCsv(), 'text/csv'),
        )}
        {simulation && item('Save simulated series (CSV)', () => saveSeries(scheduler, simulation))}
        {simulation && item('Copy link', (result) => copy('link', link(result)))}
        {item('Copy caplab command', ({ report, given }) =>
          copy('command', analysisCommand(report.source, given ?? report.settings)),
        )}
        {item('Copy methods paragraph', ({ figures }) =>
          copy('methods paragraph', figures.engine.methods()),
        )}
        {item('Compare with a saved report…', () => pick('file', ([file]) => onCompare(file)))}
      </Menu>
    </div>
  );
}
