// What a referee would ask: where the nonlinearity arises, and how a model or a plain network would do.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Card, Section } from '../../components/Card';
import { systemTitle } from '../../components/format';
import { resultOf, type Result } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import type { Simulation } from '../../engine/wasm';
import type { Failure } from '../../protocol/failure';
import type { Analysis, FileSource, RunEvent } from '../../protocol/messages';

interface Props {
  result: Result;
  /** The result's own files, if they are open. */
  source?: FileSource;
  /** As it is set up under “Simulate”. */
  simulation: Simulation;
  scheduler: Scheduler;
  onPin: (result: Result) => void;
}

export function Referee({
  result,
  source,
  simulation,
  scheduler,
  onPin,
}: Props): JSX.Element | null {
  const [job, setJob] = useState<Analysis>();
  const [failure, setFailure] = useState<Failure>();
  const isWanted = job && job.source === source;
  useEffect(() => {
    if (!isWanted) return undefined;
    const control = new AbortController();
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'result') onPin({ ...resultOf(event), isStandIn: true });
    };
    setFailure(undefined);
    void scheduler.run({ job, cores: 'one', signal: control.signal, onEvent }).then((refusal) => {
      if (control.signal.aborted) return;
      setFailure(refusal);
      setJob(undefined);
      if (!refusal) document.querySelector('.comparison')?.scrollIntoView({ block: 'nearest' });
    });
    return () => control.abort();
  }, [job, isWanted]);

  const { nonlinearity, states } = result.report;
  const offer = (label: string, standIn: Analysis['standIn']): JSX.Element => {
    const isRunning = isWanted && !job.standIn?.simulation === !standIn?.simulation;
    const start = (): void =>
      setJob(source && !isRunning ? { source, settings: result.given ?? {}, standIn } : undefined);
    return (
      <p>
        <button type="button" class="button" onClick={start}>
          {isRunning ? 'Working… Stop' : label}
        </button>
      </p>
    );
  };
  if (!nonlinearity && !source) return null;
  return (
    <Section title="A referee’s questions">
      {nonlinearity && (
        <Card wide title="Is it only the encoder, or the detector?">
          <p data-testid="origin" data-origin={nonlinearity.origin}>
            {nonlinearity.verdict}
          </p>
        </Card>
      )}
      {source && (
        <>
          <Card
            title="Does the model match?"
            caption={`This drives “${systemTitle(simulation)}”, as it is set up under Simulate, with this recording’s input, and gives it this recording’s noise.`}
          >
            {offer('Compare with the model', { simulation })}
          </Card>
          <Card
            title="Is it better than a network of its size?"
            caption={`A random tanh network with as many nodes as there are states (${states.length}), under the same input and signal-to-noise ratio.`}
          >
            {offer('Compare with a network', {})}
          </Card>
        </>
      )}
      {failure && <Alert failure={failure} />}
    </Section>
  );
}
