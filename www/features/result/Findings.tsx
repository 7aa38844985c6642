// What the check-up found, each with its cure.
import type { JSX } from 'preact';
import type { Report, Settings, Source } from '../../engine/wasm';
import { areNamed } from '../../protocol/files';
import type { Recording } from '../../protocol/messages';

/** A report is the same wherever it was made, and in format 1 two findings name the command’s flag. */
const FLAG = / \(--(hold \d+|layout)\)/;

export interface Cures {
  /** The recording that is open, if one is. */
  recording?: Recording;
  onCure: (change: Settings, source: Source) => void;
  /** Counts the spikes of the open recording again, without blanking. */
  onUnblank: () => void;
}

/** A result may be left over from files that have since been replaced. */
export function isCurable({ source }: Report, recording?: Recording): boolean {
  return !('files' in source) || (!!recording && areNamed(recording.files, source.files));
}

export function Findings({
  report,
  recording,
  onCure,
  onUnblank,
}: Cures & { report: Report }): JSX.Element | null {
  if (report.warnings.length === 0) return null;
  const curable = isCurable(report, recording);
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
          {code === 'spikes-blanked' && curable && (
            <button type="button" class="button" onClick={onUnblank}>
              Count without blanking
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
