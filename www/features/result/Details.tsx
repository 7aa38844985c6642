// Everything below the headline.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Report } from '../../pkg/engine';
import type { Lab } from '../../app/lab';
import { Breakdown } from './Breakdown';
import { Channels } from './Channels';
import { Comparison } from './Comparison';
import { Diagnostics } from './Diagnostics';
import { Spikes } from './Spikes';
import { Task } from './Task';
import { Temporal } from './Temporal';
import { Terms } from './Terms';

export function Details({ lab }: { lab: Lab }): JSX.Element | null {
  // By its label, so that the choice outlives a change of the sliders.
  const [chosen, setChosen] = useState<string>();
  const result = lab.runner.result.value;
  if (!result) return null;
  const { terms } = result.report;
  const term = Math.max(
    0,
    terms.findIndex(({ label }) => label === chosen),
  );
  const onTerm = (index: number): void => setChosen(terms[index]?.label);
  return (
    <div class="details">
      <Findings lab={lab} report={result.report} />
      <Comparison {...{ lab, result }} />
      <Task {...result} />
      <Spikes {...result} />
      <Temporal {...result} term={term} onTerm={onTerm} />
      <Breakdown {...result} onTerm={onTerm} />
      <Terms {...result} term={term} onTerm={onTerm} />
      <Channels {...result} />
      <Diagnostics {...result} />
    </div>
  );
}

function Findings({ lab, report }: { lab: Lab; report: Report }): JSX.Element | null {
  if (report.warnings.length === 0) return null;
  const mode = 'files' in report.source ? 'data' : 'simulate';
  // The result may be left over from files that have since been replaced.
  const loaded = lab.recording.value?.files.map((file) => file.name);
  const curable = !('files' in report.source) || String(loaded) === String(report.source.files);
  return (
    <ul class="findings" aria-label="Check-up">
      {report.warnings.map(({ code, message, cure }) => (
        <li key={message} data-code={code}>
          <p>{message}</p>
          {cure && curable && (
            <button type="button" class="button" onClick={() => lab.cure(mode, cure.settings)}>
              {cure.label}
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
