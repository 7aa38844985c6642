// The result at a glance, and how the work on it is going.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Defined } from '../../components/Defined';
import { describe, range } from '../../components/format';
import { Plot } from '../../components/Plot';
import { Provisional } from '../../components/PlotMenu';
import { isSliding } from '../../components/steady';
import { firstLook, isSettled, leadingWhole, type Result } from '../../engine/result';
import type { Setting } from '../../engine/wasm';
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
  const isFolder = !!result && isCurable(result, recording) && (recording?.files.length ?? 0) > 1;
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
            The files of this result are not open. To change its settings, choose its recording
            again.
          </p>
        )}
        <div class="answer" ref={total}>
          <div class="verdict">
            <Total result={result} />
            <p class="sentence">{look ?? result?.report.summary}</p>
          </div>
          {standing && <mark class="provisional">{standing}</mark>}
          {result && <Findings {...cures} result={result} />}
        </div>
        {inForce}
        {result ? (
          <Provisional.Provider value={isProvisional}>
            <Plot
              figures={result.figures}
              chart={{ kind: 'total' }}
              label="The rank, split into capacity by degree and the causes of the rest"
            />
          </Provisional.Provider>
        ) : (
          <div class="plot total" />
        )}
        <Beside display={display} result={result} />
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
function Beside({ display, result }: { display: Display; result?: Result }): JSX.Element {
  const running = display.status.value.kind === 'running';
  const state = running ? 'running' : result?.final ? 'done' : 'partial';
  const report = result?.report;
  const isLed = !!report && !!leadingWhole(report);
  // A stored report may have only what the whole capacity follows from.
  const whole = isLed ? undefined : (report?.whole ?? report?.ceiling ?? report?.projected);
  return (
    <div class="whole">
      <p class={isLed ? undefined : 'unseen'} aria-hidden={!isLed}>
        <span data-testid="total" data-state={state}>
          <strong>{report?.total.toFixed(2)}</strong> {report && `of ${report.rank}`}
        </span>
        {isLed && (
          <span class="hint">
            <Defined term="resolved-total">Resolved as terms</Defined>; 95%:{' '}
            {range(report.total_interval)}
          </span>
        )}
      </p>
      {whole && (
        <p data-testid="whole">
          <strong>{whole.total.toFixed(2)}</strong>{' '}
          <Defined term="whole-capacity">whole capacity</Defined>
          <span class="hint">Range: {range(whole.interval)}</span>
        </p>
      )}
      <p class="lead" data-testid="limit">
        {report && !firstLook(report) && report.limit}
      </p>
    </div>
  );
}

function Total({ result }: { result?: Result }): JSX.Element {
  const report = result?.report;
  const whole = report && leadingWhole(report);
  return (
    <div class="total">
      <p data-testid="headline">
        <strong>{(whole ?? report)?.total.toFixed(2)}</strong> {report && `of ${report.rank}`}
      </p>
      {whole && (
        <p class="hint" data-testid="range">
          <Defined term="whole-capacity">Whole capacity</Defined>;{' '}
          {whole.basis === 'fit' ? 'range' : '95%'}: {range(whole.interval)}
        </p>
      )}
      {result && !whole && (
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
  const { settings, answers = [] } = status.failure;
  const labels = [...new Set(settings)].flatMap((setting) => CONTROLS[setting] ?? []);
  const hint = answers.length > 0 ? 'choose your answer' : `see ${labels.join(' or ')}`;
  return (
    <Alert failure={status.failure} elementRef={alert}>
      {labels.length > 0 && <span class="hint">In the panel, {hint}.</span>}
      {display.result.value && <span class="hint">The previous result is still shown below.</span>}
    </Alert>
  );
}
