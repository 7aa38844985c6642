// The cards of a result, gathered under the question that they answer.
import { signal } from '@preact/signals';
import type { JSX, RefObject } from 'preact';
import { useRef } from 'preact/hooks';
import { Section } from '../../components/Card';
import { isSettled, type Result } from '../../engine/result';
import type { Settings } from '../../engine/wasm';
import { Degrees, Delays } from './Breakdown';
import { Channels, Rank, Rebuilt } from './Channels';
import { Diagnostics } from './Diagnostics';
import { Noise } from './Noise';
import { Spikes } from './Spikes';
import { Static } from './Static';
import { Temporal } from './Temporal';
import { Terms, type Choice } from './Terms';

/** By its label, so that the choice outlives a change of the sliders. */
const chosen = signal<string | undefined>(undefined);

export function Computes(result: Result): JSX.Element {
  const { terms } = result.report;
  const [readout, spectrum] = [useRef<HTMLElement>(null), useRef<HTMLElement>(null)];
  const choice = (shownIn: RefObject<HTMLElement | null>): Choice => ({
    shownIn,
    term: Math.max(
      0,
      terms.findIndex(({ label }) => label === chosen.value),
    ),
    onTerm: (index) => {
      chosen.value = terms[index]?.label;
      shownIn.current?.scrollIntoView({ block: 'nearest' });
    },
  });
  if (result.report.settings.memoryless) {
    return (
      <Section title="Nonlinearity, without memory" quiet>
        <Degrees {...result} />
        <Static {...result} />
        <Terms {...result} {...choice(readout)} />
      </Section>
    );
  }
  return (
    <>
      <Temporal {...result} {...choice(spectrum)} />
      <Section title="Memory and nonlinearity" quiet>
        <Delays {...result} onTerm={choice(readout).onTerm} />
        <Terms {...result} {...choice(readout)} />
        <Degrees {...result} />
        <Rebuilt {...result} />
      </Section>
    </>
  );
}

export function Limits({
  adjust,
  ...result
}: Result & { adjust?: (change: Settings) => void }): JSX.Element {
  return (
    <>
      <Noise {...result} adjust={adjust} />
      <Section title="Channels" quiet>
        <Channels {...result} />
        <Rank {...result} />
      </Section>
      {isSettled(result) && !result.report.ceiling && (
        <p class="hint">
          {'files' in result.report.source
            ? 'To measure how much noise takes, and what averaging would buy, record the same input twice, and open both files together.'
            : 'To see what averaging would buy, give the simulator some noise and two repeats.'}
        </p>
      )}
    </>
  );
}

export function Trust(result: Result): JSX.Element {
  return (
    <>
      <Spikes {...result} />
      <Diagnostics {...result} />
    </>
  );
}
