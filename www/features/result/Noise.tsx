// What the repeats of an input show.
import type { JSX } from 'preact';
import { Card, Section } from '../../components/Card';
import { range } from '../../components/format';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';
import type { Settings } from '../../engine/wasm';

interface Props extends Result {
  /** Undefined if the analysis cannot be run again. */
  adjust?: (change: Settings) => void;
}

export function Noise({ report, figures, adjust }: Props): JSX.Element | null {
  const { ceiling, settings } = report;
  if (!ceiling) return null;
  const averaging = adjust && (
    <button
      type="button"
      class="quiet"
      onClick={() => adjust({ average: settings.average ? undefined : true })}
    >
      {settings.average ? 'Back to a single run' : `Analyse the mean of ${ceiling.repeats}`}
    </button>
  );
  return (
    <Section title="Signal and noise" quiet>
      <Card
        title="Eigentasks"
        caption="The mixtures of states that repeat best, in order. Each adds its share of signal to the ceiling. Those with no detectable signal lie at the bottom."
      >
        <Plot
          figures={figures}
          chart={{ kind: 'ratios' }}
          label="Signal-to-noise ratio of each eigentask"
        />
      </Card>
      <Card
        title="What averaging would buy"
        tools={averaging}
        caption={`The noise ceiling is ${ceiling.total.toFixed(2)} (${range(ceiling.interval)}). The chart shows the ceiling of the mean over several runs, with 95% intervals.`}
      >
        <Plot figures={figures} chart={{ kind: 'averaging' }} label="Ceiling against repeats" />
      </Card>
      {ceiling.eigentasks.length > 0 && (
        <>
          <Card title="What the leading eigentasks compute">
            <Plot
              figures={figures}
              chart={{ kind: 'eigentasks' }}
              label="The leading eigentasks by degree"
            />
          </Card>
          <Card title="Their largest terms" caption="Each with its share of the eigentask.">
            <ol class="eigentask-terms">
              {ceiling.eigentasks.map(({ terms }, index) => (
                <li key={index}>
                  {terms.length === 0 && 'No term was resolved.'}
                  {terms.slice(0, 3).map(({ label, capacity }) => (
                    <span key={label}>
                      {label} <small>{capacity.toFixed(2)}</small>
                    </span>
                  ))}
                </li>
              ))}
            </ol>
          </Card>
        </>
      )}
    </Section>
  );
}
