import type { JSX } from 'preact';
import type { Display } from '../../store/display';

function timeLeft(seconds?: number): string {
  if (seconds === undefined) return '';
  return seconds < 90
    ? `about ${Math.ceil(seconds)} s left`
    : `about ${Math.round(seconds / 60)} min left`;
}

/** It floats, so that it stays in view and moves nothing. The style hides it during short runs. */
export function Progress({
  display,
  onRun,
}: {
  display: Display;
  onRun: () => void;
}): JSX.Element | null {
  const status = display.status.value;
  if (status.kind === 'cancelled') {
    return (
      <div class="progress" role="status">
        <span>Cancelled. What is shown is not the result of these settings.</span>
        <button type="button" class="button" onClick={onRun}>
          Run again
        </button>
      </div>
    );
  }
  if (status.kind !== 'running') return null;
  return (
    <div class="progress running">
      <span>{status.stage}</span>
      <span class="left">{timeLeft(status.secondsLeft)}</span>
      <button type="button" class="button" onClick={() => display.stop({ kind: 'cancelled' })}>
        Cancel
      </button>
      <progress aria-label="Progress" value={status.share} />
    </div>
  );
}
