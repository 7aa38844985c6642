// Searches a simulator's sweep for its best point, and confirms that on a fresh seed.
import { effect, type ReadonlySignal, type Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Setup } from '../../engine/setup';
import { Findings, type Digest, type Measure, type Variation } from '../../engine/wasm';
import type { RunEvent } from '../../protocol/messages';
import { toLink } from '../../sharing/link';
import { barsOf } from './plan';
import type { Study } from './study';

interface Props {
  study: Study;
  setup: ReadonlySignal<Setup>;
  variation: Signal<Variation | undefined>;
  measure: Measure;
}

/** It holds for one set-up, and ends with a `verdict`. */
interface Progress {
  link: string;
  rounds: number;
  verdict?: string;
}

/** Takes a finished sweep one round further. */
async function onward(
  { study, setup, variation, measure }: Props,
  now: Progress,
  signal: AbortSignal,
): Promise<Progress> {
  const [plan, { simulation, settings }] = [study.plan.peek(), setup.peek()];
  const findings = plan && new Findings(barsOf(plan, study.standings.peek()));
  const [finer, fresh] =
    findings?.onward(measure, simulation, variation.peek() ?? { vary: '' }, now.rounds) ?? [];
  try {
    if (finer) {
      variation.value = finer;
      return { link: toLink(setup.peek()), rounds: now.rounds + 1 };
    }
    if (!fresh) return { ...now, verdict: 'The search needs two points that have a result.' };
    let digest: Digest | undefined;
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'result') ({ digest } = event);
    };
    await study.scheduler.run({
      job: { source: { simulation: fresh }, settings },
      cores: 'one',
      signal,
      onEvent,
    });
    return { ...now, verdict: findings?.confirmation(measure, fresh.seed, digest) ?? '' };
  } finally {
    findings?.free();
  }
}

export function Search(props: Props): JSX.Element {
  const [last, setProgress] = useState<Progress>();
  const link = toLink(props.setup.value);
  const progress = last?.link === link ? last : undefined;
  const isRunning = !!progress && progress.verdict === undefined;
  useEffect(() => {
    if (!isRunning) return undefined;
    const control = new AbortController();
    let hasBegun = false;
    const stop = effect(() => {
      if (props.study.state.value !== 'done' || hasBegun) return;
      hasBegun = true;
      void onward(props, progress, control.signal).then(
        (next) => (next.verdict === undefined || !control.signal.aborted) && setProgress(next),
      );
    });
    return () => {
      stop();
      control.abort();
    };
  }, [progress]);
  return (
    <p data-testid="search">
      <button
        type="button"
        class="button"
        onClick={() => setProgress(isRunning ? undefined : { link, rounds: 0 })}
      >
        {isRunning ? 'Searching… Stop' : 'Search for the best'}
      </button>{' '}
      {progress?.verdict}
    </p>
  );
}
