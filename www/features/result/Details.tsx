// Everything below the headline.
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Display } from '../../store/display';
import { Breakdown } from './Breakdown';
import { Channels } from './Channels';
import { Comparison } from './Comparison';
import { Diagnostics } from './Diagnostics';
import { Findings, isCurable, type Cures } from './Findings';
import { Noise } from './Noise';
import { Spikes } from './Spikes';
import { Task } from './Task';
import { Temporal } from './Temporal';
import { Terms } from './Terms';

export function Details({
  display,
  children,
  ...cures
}: Cures & { display: Display; children: ComponentChildren }): JSX.Element | null {
  // By its label, so that the choice outlives a change of the sliders.
  const [chosen, setChosen] = useState<string>();
  const result = display.result.value;
  if (!result) return null;
  const { terms } = result.report;
  const term = Math.max(
    0,
    terms.findIndex(({ label }) => label === chosen),
  );
  const onTerm = (index: number): void => setChosen(terms[index]?.label);
  return (
    <div class="details">
      <Findings {...cures} report={result.report} />
      <Comparison {...{ display, result }} />
      {children}
      <Task {...result} />
      <Spikes {...result} />
      <Temporal {...result} term={term} onTerm={onTerm} />
      <Noise
        {...result}
        adjust={
          isCurable(result.report, cures.recording)
            ? (change) => cures.onCure(change, result.report.source)
            : undefined
        }
      />
      <Breakdown {...result} onTerm={onTerm} />
      <Terms {...result} term={term} onTerm={onTerm} />
      <Channels {...result} />
      <Diagnostics {...result} />
    </div>
  );
}
