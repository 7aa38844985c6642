// The simulator at work, above its result.
import type { ReadonlySignal } from '@preact/signals';
import type { JSX } from 'preact';
import { LiveView } from '../../components/live/LiveView';
import type { Simulation } from '../../engine/wasm';
import { lessonLink } from '../../sharing/link';

interface Props {
  simulation: ReadonlySignal<Simulation>;
  /** On a phone, the set-up and its tabs lie below the result. */
  onOwn: () => void;
}

export function Running({ simulation, onOwn }: Props): JSX.Element {
  return (
    <div class="card running">
      <LiveView subject={simulation.value} />
      <p class="hint">
        Random numbers drive the system, and a weighted sum of its states tries to follow a target.
        The number below adds up how well that goes for every target.{' '}
        <a href={lessonLink('reservoir')}>New to this? Start here.</a>{' '}
        <button type="button" class="quiet onward" onClick={onOwn}>
          Or bring a recording.
        </button>
      </p>
    </div>
  );
}
