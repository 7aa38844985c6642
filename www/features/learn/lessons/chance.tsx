import type { JSX } from 'preact';
import type { Setup } from '../../../engine/setup';
import type { Method } from '../../../engine/wasm';
import type { BarOutcome } from '../../../store/outcome';
import { Knob, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, together, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel, SweepPanel } from '../panels';
import { useChoice, useView } from '../state';
import { MISSING, span, statesOf } from '../words';

const VIEWS = ['Chance and thresholds', 'As the record grows'] as const;
const METHODS: Method[] = ['fit', 'paper'];
const LENGTHS = [500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000];

const text = (
  <>
    <p>
      Give a readout {m`r`} states and {m`T`} samples (the steps that the washout leaves), and it
      will fit a little of anything. A target that has nothing to do with the system still gets
    </p>
    {formula`C_{\text{chance}} \approx r / T`}
    <p>
      That is small, but there are thousands of targets. The paper therefore shuffles a target in
      time 200 times, which keeps its values and destroys its meaning. A capacity counts only if it
      beats the best of these <em>surrogates</em> by some factor.
    </p>
    <p>
      The threshold removes the empty targets, and the weak real ones with them. But every term that
      passes still carries its own share of chance. With hundreds of terms, the total climbs above
      the rank, which no true total can.
    </p>
    <p>
      Our default estimator, <em>fit</em>, starts from lesson 1 instead: a capacity is a squared
      coefficient. It fits all the terms it finds at once, so its error scales with what is left
      unexplained, and its total stays within the rank with no clipping.
    </p>
  </>
);

export default function Chance(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [nodes, setNodes] = useChoice('nodes', 30);
  const [steps, setSteps] = useChoice('steps', 2000);
  const [factor, setFactor] = useChoice('factor', 1.2);
  const growing = view === VIEWS[1];
  const [, longest] = useSizes(0, 20_000, 100_000);
  const setup = (method: Method): Setup => ({
    simulation: simulation('esn', { nodes, steps }),
    settings: { method, factor, search: growing ? '1:30,2:3,3:13,5:5' : '1:45' },
    variation: growing
      ? { vary: 'steps', values: LENGTHS.filter((length) => length <= longest).join() }
      : undefined,
  });
  const { simulation: network, settings } = setup('paper');
  return (
    <Lesson
      text={text}
      question="Under “As the record grows”, raise the threshold factor until the paper’s total at 2,000 steps meets the rank. Is the estimator right now?"
      answer="No. Two errors cancel: chance inflates the terms that are kept, and the higher threshold drops real ones. At another length the same factor misses again. A total that meets the rank is no proof of a correct breakdown."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        <>
          <Knob label="Nodes" ends={[5, 50]} step={1} value={nodes} onChange={setNodes} />
          {!growing && (
            <Knob
              label="Steps"
              ends={[500, 100_000]}
              step={100}
              value={steps}
              onChange={setSteps}
            />
          )}
          <Knob
            label="Threshold factor"
            ends={[1, 5]}
            step={0.1}
            value={factor}
            onChange={setFactor}
          />
        </>
      }
      size="records of up to 100,000 steps"
      setup={setup('paper')}
    >
      {growing ? (
        <Growing series={METHODS.map((method) => [method, setup(method)])} />
      ) : (
        <>
          <PicturePanel
            shape="wide"
            title="Memory of a tanh network, before any threshold"
            caption="The dashed line is the threshold."
            stages={[{ kind: 'chance', simulation: network, settings, surrogates: false }]}
          />
          <PicturePanel
            shape="wide"
            title="The surrogates"
            stages={[{ kind: 'chance', simulation: network, settings, surrogates: true }]}
          />
        </>
      )}
    </Lesson>
  );
}

const lengths = (count: number, of: number): string =>
  count === of ? 'every length' : count === 0 ? 'no length' : `${count} of the ${of} lengths`;

function misses(bars: BarOutcome[]): string {
  const [fit = [], paper = []] = METHODS.map((method) =>
    statesOf(bars.filter(({ series }) => series === method)),
  );
  const lacks = fit.map(({ rank, total }) => rank - total).filter((lack) => lack >= 0.0005);
  const over = paper.filter(({ rank, total }) => total - rank >= 0.0005).length;
  const short =
    lacks.length > 0
      ? `The fit stays ${span(lacks)} below the rank at ${lengths(lacks.length, fit.length)}: that much ${MISSING}.`
      : 'The fit meets the rank at every length.';
  return `${short} The paper’s total exceeds the rank at ${lengths(over, paper.length)}.`;
}

function Growing({ series }: { series: [string, Setup][] }): JSX.Element {
  const plan = together(series);
  // Short records first, for both estimators.
  plan.bars.sort((a, b) => Number(a.label) - Number(b.label));
  return (
    <SweepPanel
      shape="tall"
      title="The total from both estimators"
      caption="This network has no noise, so its true total is the rank. Whiskers are 95% intervals for the terms that each estimator kept, so they need not reach it."
      words={misses}
      live={useLive([plan])}
      chart={{ kind: 'totals' }}
    />
  );
}
