import type { JSX } from 'preact';
import { useCallback } from 'preact/hooks';
import { SegmentedField } from '../../../components/fields';
import type { Setup } from '../../../engine/setup';
import { formatCapacity, type Digest, type TaskResult } from '../../../engine/wasm';
import type { BarOutcome } from '../../../store/outcome';
import { RangeChoice } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, together, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { SweepPanel } from '../panels';
import { useChoice } from '../state';
import { crosses, MISSING, statesOf } from '../words';

const ACTIVATIONS = ['tanh', 'linear', 'integrator'];

const text = (
  <>
    <p>
      Now train a network of 50 nodes on NARMA10. Only the readout learns; the network itself stays
      as it was drawn:
    </p>
    {formula`\mathbf{x}_{t+1} = f(\rho\,W\mathbf{x}_t + 0.1\,\mathbf{w}\,\zeta_t)`}
    <p>
      Here {m`f`} is the identity, {m`\tanh`}, or a leaky integrator around {m`\tanh`}. The error is
      scored on samples that the readout has not seen, in units of the target’s spread (NRMSE). With
      the usual input it falls as the spectral radius {m`\rho`} grows towards one, and levels off at
      about the same value for all three. An error curve cannot say why.
    </p>
    <p>
      Capacities can. Break down the target, the trained output and the states. The readout can only
      pass on terms that the states hold. A small {m`\rho`} forgets too soon to supply delays 10 to
      12, and no {m`\rho`} below one supplies the products, which have an even degree. If a share{' '}
      {m`L`} of the task is lacking, the error cannot go below
    </p>
    {formula`\mathrm{NRMSE} = \sqrt{L}`}
    <p>
      You can ask this of your own device: open a recording in the workbench, and choose a{' '}
      <em>Task</em>.
    </p>
  </>
);

/** The target is the same in every run, so it gets one bar beside the outputs. */
function withTarget(bars: BarOutcome[]): BarOutcome[] {
  const run = bars.flatMap((bar) => bar.runs)[0];
  const runs: Digest[] = run?.task
    ? [{ ...run, task: [run.task[0], run.task[2], run.task[2]] }]
    : [];
  return [{ label: 'Task', runs, failures: [], stage: 0 }, ...bars];
}

const hasSeveral = (bars: BarOutcome[]): boolean => bars.some(({ runs }) => runs.length > 1);

function errors(bars: BarOutcome[]): string {
  return `${hasSeveral(bars) ? 'Dots are medians over the networks, and whiskers their range.' : ''} ${crosses(bars, 'ρ') ?? ''}`;
}

function gaps(bars: BarOutcome[]): string {
  const isShort = statesOf(bars).some(({ total, rank }) => total < 0.99 * rank);
  const even = bars.find((bar) =>
    statesOf([bar]).some((run) => run.by_degree.some((of) => of.degree === 2 && of.capacity > 0.5)),
  );
  return [
    isShort &&
      `Below ρ = 1, a gap under the rank ${MISSING}. From 1 on, a network may also fail to forget.`,
    even && `At ρ = ${even.label} a network has settled off centre, and gained degree 2.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What the states hold of the product that the task needs most. */
function product(
  tasks: { label: string; task: TaskResult }[],
  bars: BarOutcome[],
): string | undefined {
  const needs = tasks.flatMap(({ label, task }) => {
    const need = task.needs.find(({ factors }) => factors.length === 2);
    return need ? [{ ...need, radius: label }] : [];
  });
  const [best] = needs.sort((a, b) => b.held - a.held);
  if (!best) return undefined;
  const share = `${best.label} is ${Math.round(100 * best.needed)}% of the task.`;
  const states = hasSeveral(bars) ? 'first network’s states' : 'states';
  return best.held < 0.01
    ? `${share} At no ρ do the ${states} hold even 0.01 of it.`
    : `${share} The ${states} hold up to ${formatCapacity(best.held)} of it, at ρ = ${best.radius}.`;
}

export default function Task(): JSX.Element {
  const [shown, setShown] = useChoice<string>('shown', 'tanh');
  const [symmetric, setSymmetric] = useChoice('symmetric', false);
  const sizes = useSizes(
    { steps: 2000, seeds: 1, search: '1:50,2:12,3:5' },
    { steps: 6000, seeds: 1, search: '1:70,2:12,3:10' },
    { steps: 12_000, seeds: 3, search: '1:100,2:12,3:10' },
  );
  const setup = (activation: string, { steps, seeds, search }: (typeof sizes)[0]): Setup => ({
    simulation: simulation('esn', { activation, nodes: 50, gain: 0.1, steps }),
    settings: { search, task: symmetric ? 'narma10-symmetric' : 'narma10' },
    variation: { vary: 'spectral-radius', values: '0.1,0.3,0.5,0.7,0.9,1,1.2', seeds },
  });
  const live = useLive(
    sizes.map((size) => together(ACTIVATIONS.map((name) => [name, setup(name, size)]))),
  );
  const own = useCallback(
    (bars: BarOutcome[]) =>
      bars.filter((bar) => bar.series === shown).map((bar) => ({ ...bar, series: undefined })),
    [shown],
  );
  const tasks = (live.outcome.value?.bars ?? []).flatMap(({ label, series }, bar) => {
    const task = series === shown ? live.result(bar)?.report.task : undefined;
    return task ? [{ label, task }] : [];
  });
  const outputs = useCallback((bars: BarOutcome[]) => withTarget(own(bars)), [own]);
  return (
    <Lesson
      text={text}
      question="Switch to the symmetric input. Predict the error first. Then look at the states: what do they lack?"
      answer="Below ρ = 1 the error is about 1, no better than guessing: this task is all products of degree 2, and a symmetric network has none. Above 1, a network may settle off centre and gain some. A bias gives degree 2 at any ρ, but it hardly helps: it makes products of nearby inputs, and this task needs those of inputs nine steps apart."
      controls={
        <>
          <SegmentedField
            label="Nodes shown below"
            options={ACTIVATIONS.map((name) => [name, name])}
            value={shown}
            onChange={setShown}
          />
          <RangeChoice label="Input u" value={symmetric} onChange={setSymmetric} />
        </>
      }
      size="12,000 steps, three networks"
      setup={setup(shown, sizes[1])}
    >
      <SweepPanel title="The error" words={errors} live={live} chart={{ kind: 'errors' }} />
      <SweepPanel
        title={`The ${shown} states`}
        words={gaps}
        live={live}
        choose={own}
        chart={{ kind: 'stacks' }}
      />
      <SweepPanel
        shape="tall"
        title={`The task, and the ${shown} network’s trained output`}
        caption="Each bar splits its own variance, so a full bar can still be a poor answer."
        live={live}
        choose={outputs}
        words={(bars) => product(tasks, bars)}
        chart={{ kind: 'stacks', of: 'output', terms: true }}
      />
    </Lesson>
  );
}
