// What the check-up found, each with its cure.
import type { JSX } from 'preact';
import type { Report, Settings, Source } from '../../engine/wasm';
import type { Recording } from '../../protocol/messages';

/** A report is the same wherever it was made, and in format 1 two findings name the command’s flag. */
const FLAG = / \(--(hold \d+|layout)\)/;

export interface Cures {
  /** The recording that is open, if one is. */
  recording?: Recording;
  onCure: (change: Settings, source: Source) => void;
}

export function Findings({
  report,
  recording,
  onCure,
}: Cures & { report: Report }): JSX.Element | null {
  if (report.warnings.length === 0) return null;
  // The result may be left over from files that have since been replaced.
  const loaded = recording?.files.map((file) => file.name);
  const curable = !('files' in report.source) || String(loaded) === String(report.source.files);
  return (
    <ul class="findings" aria-label="Check-up">
      {report.warnings.map(({ code, message, cure }) => (
        <li key={message} data-code={code}>
          <p>{message.replace(FLAG, '')}</p>
          {cure && curable && (
            <button
              type="button"
              class="button"
              onClick={() => onCure(cure.settings, report.source)}
            >
              {cure.label}
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
