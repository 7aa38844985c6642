// The scores, below a result or in place of one.
import { namesOf } from '../../protocol/files';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Card } from '../../components/Card';
import { counted, mended } from '../../components/format';
import { Menu } from '../../components/Menu';
import { Plot } from '../../components/Plot';
import { copy, download } from '../../components/save';
import type { Charts } from '../../engine/result';
import {
  Drawing,
  formatCapacity,
  scoresCsv,
  type Preview,
  type ScoreChart,
  type Scores,
} from '../../engine/wasm';
import { scoreCommand } from '../../sharing/command';
import { Confusion } from './Confusion';
import { ScoreSettings } from './ScoreSettings';
import { ScoreTable } from './ScoreTable';
import type { ScoresState } from './state';
import './scores.css';

/** In place of the headline, for a drive that has no capacities. */
export function NoBreakdown({
  state,
  children,
}: {
  state: ScoresState;
  children: ComponentChildren;
}): JSX.Element {
  const source = state.subject.value?.source;
  const names = source && 'files' in source ? namesOf(source.files) : [];
  return (
    <section class="headline" aria-label="Result">
      <h2 class="unseen">Result</h2>
      {children}
      <div class="card">
        <p class="source">{names.length > 4 ? counted(names.length, 'file') : names.join(', ')}</p>
        <p class="lead">
          {state.scores.value?.tasks[0]?.classes
            ? state.scores.value.summary
            : 'This recording has no breakdown into capacities, so here are its scores.'}
        </p>
        <p role="alert" class="hint">
          {state.refusal.value?.message}
        </p>
      </div>
    </section>
  );
}

export function ScoresView({
  state,
  preview,
}: {
  state: ScoresState;
  preview?: Preview;
}): JSX.Element {
  const [wanted, setTask] = useState(0);
  const [scores, failure] = [state.scores.value, state.failure.value];
  const task = wanted < (scores?.tasks.length ?? 0) ? wanted : 0;
  if (!state.subject.value)
    return (
      <p class="hint">Scores are worked out from the recording. Choose its file to see them.</p>
    );
  const hasSeries = !!scores?.metrics.memory.length;
  const waiting = state.isHeldUp.value
    ? 'The scores follow once the analysis has a result.'
    : 'Training the readouts…';
  return (
    <section
      class="untitled"
      data-testid="scores"
      data-state={state.running.value ? 'running' : 'done'}
    >
      <h2>Scores</h2>
      <div class="cards">
        <Card
          wide
          title="Tasks"
          tools={<Tools state={state} />}
          caption={
            hasSeries
              ? 'The NMSE is measured on held-out samples: 0 is perfect, and guessing the mean gives 1. The filters have the input alone, with no device. Click a task to see it below.'
              : undefined
          }
        >
          <ScoreSettings {...{ state, preview }} />
          {failure && <Alert failure={failure} />}
          {!(state.refusal.value && scores?.tasks[0]?.classes) && (
            <p class="lead">{scores?.summary ?? (!failure && waiting)}</p>
          )}
          {scores && mended(scores.repairs) && (
            <p class="hint" data-testid="scores-repairs">
              <strong>Mended.</strong> {mended(scores.repairs)}
            </p>
          )}
          {scores && hasSeries && scores.tasks.length > 0 && (
            <ScoreTable
              scores={scores}
              pinned={state.rival.value}
              chosen={task}
              onChoose={setTask}
            />
          )}
          {scores?.warnings
            .filter(({ code }) => code === 'classes-in-blocks')
            .map(({ message }) => (
              <p key={message} class="hint failed">
                <strong>Doubtful.</strong> {message}
              </p>
            ))}
          {scores?.failures.map(({ name, error }) => (
            <p key={name} class="hint failed">
              <strong>{name}</strong> has no result. {error}
            </p>
          ))}
        </Card>
        {scores && <Figures {...{ scores, task }} />}
      </div>
    </section>
  );
}

function Tools({ state }: { state: ScoresState }): JSX.Element {
  const [scores, subject] = [state.scores.value, state.subject.value];
  const item = (text: string, act: (scores: Scores) => unknown): JSX.Element => (
    <button
      type="button"
      disabled={!scores || state.running.value}
      onClick={() => scores && act(scores)}
    >
      {text}
    </button>
  );
  return (
    <Menu title="Save">
      {item('Save scores (CSV)', (all) => download('scores.csv', scoresCsv(all), 'text/csv'))}
      {item('Save scores (JSON)', (all) =>
        download('scores.json', JSON.stringify(all), 'application/json'),
      )}
      {subject && item('Copy the score command', () => copy('command', scoreCommand(subject)))}
    </Menu>
  );
}

function Figures({ scores, task }: { scores: Scores; task: number }): JSX.Element {
  const figures = useMemo<Charts<ScoreChart>>(
    () => ({ drawing: (chart) => Drawing.ofScores(scores, chart) }),
    [scores],
  );
  const { metrics, states, warnings, notes } = scores;
  const score = scores.tasks[task];
  const matrices = scores.tasks.map((one) => <Confusion key={one.name} score={one} />);
  const how = (
    <Card wide title="How the scores were measured">
      <ul class="notes">
        {[...warnings.map(({ message }) => message), ...notes].map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ul>
    </Card>
  );
  if (metrics.memory.length === 0) return <>{[matrices, how]}</>;
  return (
    <>
      {matrices[task]}
      {score && !score.classes && (
        <>
          <Card
            title={`${score.name}: the readout at work`}
            caption={`The target is ${score.title}.`}
          >
            <Plot
              figures={figures}
              chart={{ kind: 'outputs', task }}
              label="The target and both readouts"
            />
          </Card>
          <Card
            title={`${score.name}: how many channels?`}
            caption="The best ones are chosen on the training samples. Whiskers span five random choices."
          >
            <Plot
              figures={figures}
              chart={{ kind: 'subsets', task }}
              label="The error against the number of channels"
            />
          </Card>
        </>
      )}
      {(metrics.memory.length > 1 || metrics.first_delay > 0) && (
        <Card
          title={`Memory capacity ${formatCapacity(metrics.memory_capacity)}`}
          caption="How much of the delayed input a readout recalls, on held-out samples."
        >
          <Plot figures={figures} chart={{ kind: 'recall' }} label="The memory curve" />
        </Card>
      )}
      <Card
        title={`Nonlinearity ${formatCapacity(metrics.nonlinearity)}`}
        caption="The share of each state that a linear filter of the input does not explain. It includes noise."
      >
        <Plot
          figures={figures}
          chart={{ kind: 'nonlinearity' }}
          label="Nonlinearity of each state"
        />
      </Card>
      <Card
        wide
        title={`Kernel rank ${metrics.kernel_rank} of ${states.length}${metrics.generalisation_rank === undefined ? '' : `, generalisation rank ${metrics.generalisation_rank}`}`}
      >
        <p class="hint">The number of independent signals that the states carry.</p>
      </Card>
      {how}
    </>
  );
}
