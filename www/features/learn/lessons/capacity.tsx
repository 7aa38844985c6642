import type { JSX } from 'preact';
import { SelectField } from '../../../components/fields';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { formatCapacity, type Report } from '../../../engine/wasm';
import { Knob, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel, ResultPanel, SweepPanel } from '../panels';
import { useChoice, useView } from '../state';

const VIEWS = [
  'A target and its readout',
  'Squared coefficients',
  'Memory or nonlinearity',
] as const;
const GAINS = { vary: 'gain', values: '0.05,0.1,0.2,0.4,0.7,1,1.5,2' };

const text = (
  <>
    <p>
      Feed a system random numbers {m`\zeta_t`} and record its states {m`\mathbf{x}_t`}. What do
      they know? Pick a <em>target</em> {m`z_t`}, some function of past inputs, and look for the
      weighted sum of states that follows it best. The share of the target’s variance that this
      readout recovers is its <em>capacity</em>:
    </p>
    {formula`C = 1 - \min_{\mathbf{w}} \frac{\sum_t (z_t - \mathbf{w}^{\!\top} \mathbf{x}_t)^2}{\sum_t z_t^2}`}
    <p>
      The targets are products of orthogonal polynomials, such as {m`P_1(\zeta_{t-3})`}, plain
      memory, or {m`P_2(\zeta_{t-1})\,P_1(\zeta_{t-2})`}, which has degree 3. They are mutually
      uncorrelated, and together they can build any function of the past. So a state of unit
      variance is a sum of targets, and each capacity is just a squared coefficient:
    </p>
    {formula`x_t = \sum_i c_i\, z_t^{(i)}, \qquad C_i = c_i^2`}
    <p>
      By Pythagoras those squares add up to one. Each further independent state brings one more, so
      all capacities together equal the <em>rank</em>, provided that the states depend on nothing
      but the input. That is a fixed budget. What a system spends on nonlinear targets is missing
      from its memory.
    </p>
  </>
);

export default function Capacity(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [nodes, setNodes] = useChoice('nodes', 8);
  const [gain, setGain] = useChoice('gain', 0.7);
  const [label, setLabel] = useChoice<string>('label', 'P₁(ζₜ₋₃)');
  const sweeping = view === 'Memory or nonlinearity';
  const setup = (steps: number): Setup => ({
    simulation: simulation('esn', { nodes, gain, steps }),
    settings: { search: '1:30,2:3,3:11,5:6,7:3' },
    variation: sweeping ? GAINS : undefined,
  });
  const sizes = useSizes(1500, 6000, 100_000);
  const one = useLive(sizes.map(setup).map(planOf), view === VIEWS[0]);
  const terms = one.result(0)?.report.terms.slice(0, 25) ?? [];
  const term = Math.max(
    0,
    terms.findIndex((candidate) => candidate.label === label),
  );
  const score = (report: Report): string =>
    `Its capacity is ${formatCapacity(report.terms[term]?.capacity ?? 0)}.`;
  return (
    <Lesson
      text={text}
      question="Raise the input gain, and watch the total and its colours. Then double the nodes. Which of the two changes the total?"
      answer="Only the nodes. The gain drives tanh into its bends, which moves capacity from degree 1 to degrees 3, 5 and beyond. At high gains a little goes to targets outside the search, so the colours stop just short of the rank."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        <>
          <Knob label="Nodes" ends={[1, 20]} step={1} value={nodes} onChange={setNodes} />
          {!sweeping && (
            <Knob label="Input gain" ends={[0.05, 2]} step={0.05} value={gain} onChange={setGain} />
          )}
          {view === VIEWS[0] && (
            <SelectField
              label="Target"
              options={terms.map(({ label }) => [label, label])}
              value={terms[term]?.label ?? ''}
              onChange={setLabel}
            />
          )}
        </>
      }
      size="100,000 steps"
      setup={setup(sizes[1])}
    >
      {view === VIEWS[0] && (
        <>
          <ResultPanel
            shape="wide"
            title="One target, read out of a tanh network"
            live={one}
            chart={{ kind: 'term', term }}
            words={score}
          />
          <ResultPanel
            shape="wide"
            title="All capacities together"
            live={one}
            chart={{ kind: 'total' }}
            words={(report) => report.summary}
          />
        </>
      )}
      {view === VIEWS[1] && (
        <PicturePanel
          shape="tall"
          title="The first node, expanded into targets"
          caption="Grey bars come from training one readout for each target. Blue bars come from writing the state as a sum of targets. They differ only by chance."
          stages={sizes.map((steps) => ({
            kind: 'expansion',
            simulation: setup(4 * steps).simulation,
          }))}
        />
      )}
      {sweeping && <Gains stages={sizes.map(setup)} />}
    </Lesson>
  );
}

function Gains({ stages }: { stages: Setup[] }): JSX.Element {
  return (
    <SweepPanel
      shape="tall"
      title="One budget, spent in different ways"
      caption="tanh is an odd function and the input is symmetric, so there are no even degrees."
      live={useLive(stages.map(planOf))}
      chart={{ kind: 'stacks' }}
    />
  );
}
