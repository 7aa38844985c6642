import type { JSX } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import { SegmentedField } from '../../../components/fields';
import type { Setup } from '../../../engine/setup';
import type { Digest } from '../../../engine/wasm';
import type { BarOutcome } from '../../../store/outcome';
import { RangeChoice } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, together, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { SweepPanel } from '../panels';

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
      scored on samples that the readout has not seen, in units of the target’s spread (NRMSE). It
      falls as the spectral radius {m`\rho`} grows, and levels off at the same value for all three.
      An error curve cannot say why.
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

export default function Task(): JSX.Element {
  const [shown, setShown] = useState('tanh');
  const [symmetric, setSymmetric] = useState(false);
  const sizes = useSizes(
    { steps: 2000, seeds: 1, search: '1:50,3:5' },
    { steps: 6000, seeds: 1, search: '1:70,2:3,3:10' },
    { steps: 50_000, seeds: 3, search: '1:150,2:12,3:14' },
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
  const outputs = useCallback((bars: BarOutcome[]) => withTarget(own(bars)), [own]);
  return (
    <Lesson
      text={text}
      question="Switch to the symmetric input. Predict the error first. Then open the workbench: what one change to the network helps?"
      answer="The error is 1, no better than guessing: this task is all products of degree 2, and a symmetric network has none. A bias breaks the symmetry and brings even degrees, though the few that this task needs must compete with all the others."
      controls={
        <>
          <SegmentedField
            label="Nodes shown below"
            options={ACTIVATIONS.map((name) => [name, name])}
            value={shown}
            onChange={setShown}
          />
          <RangeChoice value={symmetric} onChange={setSymmetric} />
        </>
      }
      size="50,000 steps, three networks (minutes)"
      setup={setup(shown, sizes[1])}
    >
      <SweepPanel
        title="The error"
        caption="A linear network diverges above ρ = 1."
        live={live}
        chart={{ kind: 'errors' }}
      />
      <SweepPanel
        title={`The ${shown} states`}
        caption="Gaps below the rank lie beyond this search. Above ρ = 1 a network may settle off centre, and gain even degrees."
        live={live}
        choose={own}
        chart={{ kind: 'stacks' }}
      />
      <SweepPanel
        shape="tall"
        title={`The task, and the ${shown} network’s trained output`}
        live={live}
        choose={outputs}
        chart={{ kind: 'stacks', of: 'output', terms: true }}
      />
    </Lesson>
  );
}
