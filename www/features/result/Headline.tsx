// The result at a glance, and how the work on it is going.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Defined } from '../../components/Defined';
import { describe, range } from '../../components/format';
import { Plot } from '../../components/Plot';
import { Provisional } from '../../components/PlotMenu';
import { isSliding } from '../../components/steady';
import { firstLook, isSettled, type Result } from '../../engine/result';
import type { Report, Setting } from '../../engine/wasm';
import type { Display } from '../../store/display';
import { Findings, isCurable, type Cures } from './Findings';
import { Glance } from './Glance';
import { describeSeveral } from './several';
import './result.css';

interface Props extends Cures {
  display: Display;
  /** For the top of the card. */
  tools: ComponentChildren;
  /** The settings that change the result. */
  inForce: ComponentChildren;
  children: ComponentChildren;
}

export function Headline({ display, tools, inForce, children, ...cures }: Props): JSX.Element {
  const [result, { recording }] = [display.result.value, cures];
  const total = useRef<HTMLDivElement>(null);
  const isProvisional = result?.final === false;
  const standing = result && standingOf(result, display.status.value.kind === 'running');
  const isFolder =
    !!result && isCurable(result.report, recording) && (recording?.files.length ?? 0) > 1;
  // What the engine concludes from a part of the record need not hold for all of it.
  const look = result && firstLook(result.report);
  const several = result && describeSeveral(result.report, isFolder);
  return (
    <section class="headline" aria-label="Result">
      <h2 class="unseen">Result</h2>
      <Refusal display={display} />
      {children}
      <div class="card">
        <header>
          <p class="source">
            {result
              ? describe(result.report)
              : display.status.value.kind === 'running'
                ? 'Working out the first result…'
                : 'No result yet'}
          </p>
          {tools}
        </header>
        {several && (
          <p class="hint" data-testid="several">
            {several}
          </p>
        )}
        {result && 'files' in result.report.source && !recording && (
          <p class="hint">
            This result was saved earlier. To change its settings, choose its recording again.
          </p>
        )}
        <div class="answer" ref={total}>
          <div class="verdict">
            <Total display={display} result={result} />
            <p class="sentence">{look ?? result?.report.summary}</p>
          </div>
          {standing && <mark class="provisional">{standing}</mark>}
          {result && <Findings {...cures} report={result.report} />}
        </div>
        {inForce}
        {result ? (
          <Provisional.Provider value={isProvisional}>
            <Plot
              figures={result.figures}
              chart={{ kind: 'total' }}
              label="The rank, split into resolved terms by degree, finer terms and noise"
            />
          </Provisional.Provider>
        ) : (
          <div class="plot total" />
        )}
        <Whole report={look ? undefined : result?.report} />
        <button
          type="button"
          class="quiet onward"
          onClick={() => document.querySelector('.details')?.scrollIntoView()}
        >
          Skip to the charts ↓
        </button>
      </div>
      <Glance display={display} total={total} />
    </section>
  );
}

/** Why the number on show is not yet the answer. */
function standingOf({ final }: Result, isRunning: boolean): string | undefined {
  if (final) return isRunning ? 'Earlier result: being updated' : undefined;
  return isRunning ? 'Provisional: still working' : 'Provisional: not finished';
}

/** Its room is kept while the result is on its way, so that the page does not jump. */
function Whole({ report }: { report?: Report }): JSX.Element {
  const { ceiling, projected, limit } = report ?? {};
  const whole = ceiling ?? projected;
  return (
    <div class="whole">
      {whole && (
        <p data-testid={ceiling ? 'ceiling' : 'projected'}>
          <strong>{whole.total.toFixed(ceiling ? 2 : 1)}</strong>{' '}
          <Defined term={ceiling ? 'noise-ceiling' : 'projection'}>
            {ceiling ? 'noise ceiling' : 'projected in all'}
          </Defined>
          <span class="hint">
            {ceiling ? '95%' : 'Range'}: {range(whole.interval)}
          </span>
        </p>
      )}
      <p class="lead" data-testid="limit">
        {limit}
      </p>
    </div>
  );
}

function Total({ display, result }: { display: Display; result?: Result }): JSX.Element {
  const running = display.status.value.kind === 'running';
  const state = running ? 'running' : result?.final ? 'done' : 'partial';
  const report = result?.report;
  return (
    <div class="total">
      <p data-testid="total" data-state={state}>
        <strong>{report?.total.toFixed(2)}</strong> {report && `of ${report.rank}`}
      </p>
      {result && (
        <p class="hint">
          <Defined term="resolved-total">Capacity resolved</Defined>
          {isSettled(result) ? `; 95%: ${range(report?.total_interval)}` : ' so far'}
        </p>
      )}
    </div>
  );
}

/** The controls that a remedy can point to. Roles are changed in the list of columns. */
const CONTROLS: Partial<Record<Setting, string>> = {
  encoding: '“Encoding”',
  header: '“Header line”',
  decimal: '“Decimal mark”',
  layout: '“Layout”',
  arrays: '“Arrays”',
  join: '“Join”',
  stride: '“Stride”',
  nodes: '“Nodes”',
  period: '“Period”',
  offset: '“Offset”',
  search: '“Search”',
  washout: '“Washout”',
  rank_cut: '“Rank cut”',
};

function Refusal({ display }: { display: Display }): JSX.Element | null {
  const status = display.status.value;
  const alert = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    if (!isSliding()) alert.current?.scrollIntoView({ block: 'nearest' });
  }, [status]);
  if (status.kind !== 'failed') return null;
  const labels = status.failure.settings.flatMap((setting) => CONTROLS[setting] ?? []);
  return (
    <Alert failure={status.failure} elementRef={alert}>
      {labels.length > 0 && <span class="hint">In the panel, see {labels.join(' or ')}.</span>}
      {display.result.value && <span class="hint">The previous result is still shown below.</span>}
    </Alert>
  );
}
