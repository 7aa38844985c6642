// What was mended, and what the check-up found, each with its cure.
import type { JSX } from 'preact';
import { Plot } from '../../components/Plot';
import { mended } from '../../components/format';
import type { Result } from '../../engine/result';
import type { Settings } from '../../engine/wasm';
import type { FileSource } from '../../protocol/messages';

/** A report is the same wherever it was made, and in format 1 two findings name the command’s flag. */
const FLAG = / \(--(hold \d+|layout)\)/;

export interface Cures {
  /** The recording that is open, if one is. */
  recording?: FileSource;
  onCure: (change: Settings) => void;
  /** Counts the spikes of the open recording again, without blanking. */
  onUnblank: () => void;
}

/** A result may be left over from files that have since been replaced. */
export function isCurable({ report, origin }: Result, recording?: FileSource): boolean {
  return !('files' in report.source) || (!!recording && recording.id === origin);
}

export function Findings({
  result,
  recording,
  onCure,
  onUnblank,
}: Cures & { result: Result }): JSX.Element | null {
  const { report, figures } = result;
  const repairs = mended(report.repairs);
  if (report.warnings.length === 0 && !repairs) return null;
  const curable = isCurable(result, recording);
  return (
    <ul class="findings" aria-label="Check-up">
      {repairs && (
        <li class="mended" data-testid="repairs">
          <p>
            <strong>Mended.</strong> {repairs}
          </p>
          {curable && (
            <button type="button" class="button" onClick={() => onCure({ as_recorded: true })}>
              Analyse as recorded
            </button>
          )}
          {report.record && (
            <Plot
              figures={figures}
              chart={{ kind: 'record' }}
              label="The whole record, and where it was mended"
            />
          )}
        </li>
      )}
      {report.warnings.map(({ code, message, cure }) => (
        <li key={message} data-code={code}>
          <p>{message.replace(FLAG, '')}</p>
          {cure && curable && (
            <button type="button" class="button" onClick={() => onCure(cure.settings)}>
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
