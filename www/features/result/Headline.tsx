// The result at a glance, and how the work on it is going.
import type { ComponentChildren, JSX } from 'preact';
import type { Lanes } from '../../engine/scheduler';
import { isSettled, type Result } from '../../engine/result';
import type { Lab } from '../../app/lab';
import { describe, range } from '../../components/format';
import { Plot } from '../../components/Plot';
import { Progress } from './Progress';
import { Share } from './Share';

export function Headline({
  lab,
  lanes,
  children,
}: {
  lab: Lab;
  lanes: Lanes;
  children: ComponentChildren;
}): JSX.Element {
  const result = lab.runner.result.value;
  return (
    <section class="headline" aria-label="Result">
      <h2 class="unseen">Result</h2>
      <Failure lab={lab} />
      {children}
      <div class="card">
        <header>
          <p class="source">
            {result
              ? describe(lab.systems, result.report)
              : lab.runner.status.value.kind === 'running'
                ? 'Working out the first result…'
                : 'No result yet'}
          </p>
          <Progress lab={lab} />
          <Share {...{ lab, lanes, result }} />
        </header>
        {result && 'files' in result.report.source && !lab.recording.value && (
          <p class="hint">
            This result was saved earlier. To change its settings, choose its recording again.
          </p>
        )}
        <div class="verdict">
          <Total lab={lab} result={result} />
          <p class="sentence">{result?.report.summary}</p>
        </div>
        {result ? (
          <Plot
            figures={result.figures}
            chart={{ kind: 'total' }}
            label="Total capacity by degree, against the rank"
          />
        ) : (
          <div class="plot total" />
        )}
      </div>
    </section>
  );
}

function Total({ lab, result }: { lab: Lab; result?: Result }): JSX.Element {
  const running = lab.runner.status.value.kind === 'running';
  const state = running ? 'running' : result?.final ? 'done' : 'partial';
  const report = result?.report;
  return (
    <div class="total">
      <p data-testid="total" data-state={state}>
        <strong>{report?.total.toFixed(2)}</strong> {report && `of ${report.rank}`}
      </p>
      <p class="hint">
        {result && isSettled(result)
          ? `95%: ${range(report?.total_interval)}`
          : result && 'so far: a partial result'}
      </p>
    </div>
  );
}

function Failure({ lab }: { lab: Lab }): JSX.Element | null {
  const status = lab.runner.status.value;
  if (status.kind !== 'failed') return null;
  return (
    <p class="alert" role="alert" ref={(element) => element?.scrollIntoView({ block: 'nearest' })}>
      {status.message}
      {lab.runner.result.value && (
        <span class="hint">The previous result is still shown below.</span>
      )}
    </p>
  );
}
