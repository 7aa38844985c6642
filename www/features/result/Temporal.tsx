import type { JSX } from 'preact';
import { Card, Section } from '../../components/Card';
import { PhasePlane } from '../../components/PhasePlane';
import { Plot } from '../../components/Plot';
import { isSettled, type Result } from '../../engine/result';
import type { Report } from '../../engine/wasm';
import type { Choice } from './Terms';

export function Temporal({
  report,
  figures,
  term,
  onTerm,
  shownIn,
}: Result & Choice): JSX.Element | null {
  const { temporal } = report;
  if (!temporal) return null;
  const product = report.terms[term]?.label.replace(/·cos\(2π [^)]*\)$/, '');
  const removed = temporal.oscillations.length > 0 || temporal.detrended;
  return (
    <Section title="How it changes in time" quiet>
      {temporal.oscillations.length > 0 && figures.has({ kind: 'phase', frame: 0 }) && (
        <PhasePlane figures={figures} />
      )}
      {removed && (
        <Card title="What was removed" caption={describeRemoved(report)}>
          <Plot
            figures={figures}
            chart={{ kind: 'removed' }}
            label="A state and its free oscillation or trend"
          />
        </Card>
      )}
      <Card
        title="Temporal memory functions"
        caption="Linear memory by delay, for each of the strongest frequencies at which it waxes and wanes."
      >
        <Plot
          figures={figures}
          onPick={onTerm}
          chart={{ kind: 'rhythms' }}
          label="Capacity by delay for each frequency"
        />
      </Card>
      {product && (
        <Card
          elementRef={shownIn}
          title={`Spectrum of ${product}`}
          caption="The chosen term’s capacity at every frequency. Dots are significant, at their refined frequencies; the rest is chance, or spills from a dot beside it."
        >
          {isSettled({ report }) ? (
            <Plot
              figures={figures}
              chart={{ kind: 'spectrum', term }}
              label="TIPC spectrum of the chosen term"
            />
          ) : (
            <div class="plot" />
          )}
        </Card>
      )}
      {temporal.readouts.length > 0 && (
        <>
          <Card
            title="Putting it to use"
            caption="How much of the delayed input a readout recovers on data that it was not taught, with fixed weights and with weights that follow the waves."
          >
            <Plot
              figures={figures}
              chart={{ kind: 'readouts' }}
              label="Fixed against time-varying readout, by delay"
            />
          </Card>
          <Card
            title="The two readouts at work"
            caption="At the delay where varying the weights helps the most."
          >
            <Plot
              figures={figures}
              chart={{ kind: 'recovery' }}
              label="The delayed input and both readouts"
            />
          </Card>
        </>
      )}
    </Section>
  );
}

function describeRemoved({ temporal }: Report): string {
  const parts = (temporal?.oscillations ?? []).map(({ frequency, share }) => {
    const rate = temporal?.steps_per_second;
    const where = rate
      ? `at ${Number((frequency * rate).toPrecision(4))} Hz`
      : `of period ${Number((1 / frequency).toPrecision(5))}`;
    return `an oscillation ${where} (${Number((100 * share).toPrecision(2))}% of the variance)`;
  });
  if (temporal?.detrended) parts.push('a slow trend');
  return `This depends on time alone, so it computes nothing: ${new Intl.ListFormat('en').format(parts)}.`;
}
