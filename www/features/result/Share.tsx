// The ways to take a result elsewhere.
import type { JSX } from 'preact';
import { analysisCommand } from '../../sharing/command';
import type { Lanes } from '../../engine/scheduler';
import { toLink } from '../../sharing/link';
import type { Simulation } from '../../pkg/engine';
import { reopen } from '../../app/reopen';
import { setupOf, type Result } from '../../engine/result';
import { toSaved } from '../../sharing/saved';
import type { Lab } from '../../app/lab';
import { Menu } from '../../components/Menu';
import { copy, download, notice } from '../../components/save';

async function saveSeries(lanes: Lanes, series: Simulation): Promise<void> {
  const failure = await lanes.run({ series }, new AbortController().signal, (event) => {
    if (event.kind === 'file') download(`${series.system}.csv`, event.bytes, 'text/csv');
  });
  if (failure) notice.value = { message: failure };
}

function chooseReport(use: (file: File) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept: '.json' });
  input.onchange = () => input.files?.[0] && use(input.files[0]);
  input.click();
}

export function Share({
  lab,
  lanes,
  result,
}: {
  lab: Lab;
  lanes: Lanes;
  result?: Result;
}): JSX.Element {
  const done = result?.final ? result : undefined;
  const source = done?.report.source;
  const simulation = source && 'simulation' in source ? source.simulation : undefined;
  const item = (text: string, act: (result: Result) => unknown): JSX.Element => (
    <button type="button" disabled={!done} onClick={() => done && act(done)}>
      {text}
    </button>
  );
  const link = (result: Result): string => {
    const setup = { ...(setupOf(result) ?? lab.setup.value), variation: lab.variation.value };
    return new URL(toLink(setup), location.href).href;
  };
  return (
    <div class="share">
      {result && result === lab.pinned.value ? (
        <span class="hint">Pinned</span>
      ) : (
        item('Pin to compare', (result) => (lab.pinned.value = result))
      )}
      {item('Save report (JSON)', (result) =>
        download('capacity-report.json', toSaved(result), 'application/json'),
      )}
      <Menu title="More">
        {item('Save terms (CSV)', ({ figures }) =>
          download('terms.csv', figures.engine.termsCsv(), 'text/csv'),
        )}
        {simulation && item('Save simulated series (CSV)', () => saveSeries(lanes, simulation))}
        {simulation && item('Copy link', (result) => copy('link', link(result)))}
        {item('Copy caplab command', ({ report, given }) =>
          copy('command', analysisCommand(report.source, given ?? report.settings)),
        )}
        {item('Copy methods paragraph', ({ figures }) =>
          copy('methods paragraph', figures.engine.methods()),
        )}
        {item('Compare with a saved report…', () =>
          chooseReport((file) => void reopen(lab, [file], true)),
        )}
      </Menu>
    </div>
  );
}
