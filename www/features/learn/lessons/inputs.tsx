import type { JSX } from 'preact';
import { SegmentedField, SelectField } from '../../../components/fields';
import { capitalised, counted } from '../../../components/format';
import type { Setup } from '../../../engine/setup';
import { familyOf, systemNamed, type Method } from '../../../engine/wasm';
import type { BarOutcome } from '../../../store/outcome';
import { Lesson } from '../Lesson';
import { bars, simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { ResultPanel, SweepPanel } from '../panels';
import { useChoice } from '../state';
import { MISSING, span, statesOf } from '../words';

const LAWS = (systemNamed('esn1d')?.parameters ?? []).flatMap(({ control }) =>
  control.kind === 'choice' ? control.options : [],
);

/** Where the axis stops, so that one huge total does not hide the others. */
const MOST = 3;

const nameOf = (law: string): string =>
  capitalised(law.replace('-gaussian', '-Gaussian').replace('-', ' '));

const text = (
  <>
    <p>
      A laser is driven with noise, a spin valve with pulses, a neuron with spike counts. None of
      these is the uniform input of the textbook, and none needs to be. The input values only have
      to be independent. The polynomials must then be orthogonal <em>under that input’s own law</em>
      :
    </p>
    {formula`\mathrm{E}\bigl[P_m(\zeta)\,P_n(\zeta)\bigr] = \delta_{mn}`}
    <p>
      Eight classical laws come with a known family: Legendre polynomials for the uniform law,
      Hermite for the Gaussian, Charlier for the Poisson, and so on. For any other law,
      orthogonalise {m`1, \zeta, \zeta^2, \dots`} on the sample itself. The workbench always does
      that, unless told otherwise.
    </p>
    <p>The test is a network of one node, whose capacities must add up to one:</p>
    {formula`x_{t+1} = \tanh(0.95\,x_t + 0.2\,\zeta_t)`}
    <p>
      With the input centred and scaled, the terms that we search bring all twelve laws within a few
      per cent of that. Skewed laws break the symmetry and bring even degrees. With the wrong
      family, the targets overlap. Scored one by one, they then count the same piece of the state
      again and again.
    </p>
  </>
);

function totals(bars: BarOutcome[]): string {
  const sums = statesOf(bars).map(({ total }) => total);
  const over = sums.filter((sum) => sum > 1.0005).length;
  return [
    `The bars reach ${span(sums)}.`,
    over > 0 && `The total passes 1 under ${counted(over, 'law')}, which no true total can.`,
    Math.max(...sums) > MOST && `The axis stops at ${MOST}.`,
    Math.min(...sums) < 0.9995 && `Where a bar stops short of 1, the rest ${MISSING}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export default function Inputs(): JSX.Element {
  const [family, setFamily] = useChoice<string | undefined>('family', undefined);
  const [method, setMethod] = useChoice<Method>('method', 'fit');
  const [chosen, setChosen] = useChoice('chosen', LAWS.indexOf('gamma'));
  const sizes = useSizes(
    { steps: 4000, search: '1:30,2:5,3:5' },
    { steps: 20_000, search: '1:40,2:10,3:10,4:3,5:3' },
    { steps: 100_000, search: '1:50,2:20,3:20,4:5,5:5' },
  );
  const setup = (law: string, { steps, search }: (typeof sizes)[0]): Setup => ({
    simulation: simulation('esn1d', { law, steps }),
    settings: { search, method, family: family ?? familyOf(law) },
  });
  const live = useLive(
    sizes.map((size) =>
      bars(
        'Input law',
        LAWS.map((law) => {
          const { simulation, settings } = setup(law, size);
          return [nameOf(law), simulation, settings];
        }),
      ),
    ),
  );
  const law = LAWS[chosen] ?? '';
  const { simulation: one, settings } = setup(law, sizes[1]);
  const used =
    settings.family === 'sample'
      ? 'Polynomials from the sample'
      : `${capitalised(settings.family ?? '')} polynomials`;
  return (
    <Lesson
      text={text}
      question="Give every law the Legendre polynomials, and switch to the paper’s estimator, which scores each target by itself. Which bars are still right?"
      answer="The uniform law’s, which Legendre polynomials belong to, and the Bernoulli law’s, whose two values leave room only for a straight line. The others pass the rank, which no true total can. Fitting all targets jointly keeps the totals at one or below, but the split between degrees still means nothing."
      controls={
        <>
          <SegmentedField
            label="Polynomials"
            options={[
              [undefined, 'Matching'],
              ['legendre', 'Legendre'],
              ['hermite', 'Hermite'],
            ]}
            value={family}
            onChange={setFamily}
          />
          <SegmentedField<Method>
            label="Estimator"
            options={[
              ['fit', 'fit'],
              ['paper', 'paper'],
            ]}
            value={method}
            onChange={setMethod}
          />
          <SelectField
            label="Law shown below"
            options={LAWS.map((name, i) => [i, nameOf(name)])}
            value={chosen}
            onChange={setChosen}
          />
        </>
      }
      size="100,000 steps, and a wider search"
      setup={{ simulation: one, settings: { ...settings, family }, variation: { vary: 'law' } }}
    >
      <SweepPanel
        shape="tall"
        title="One node under twelve input laws"
        live={live}
        chart={{ kind: 'stacks' }}
        most={MOST}
        onPick={setChosen}
        words={totals}
      />
      <ResultPanel
        title={`${nameOf(law)} input`}
        live={live}
        bar={chosen}
        chart={{ kind: 'histogram', input: 0 }}
      />
      <ResultPanel
        title={used}
        live={live}
        bar={chosen}
        chart={{ kind: 'polynomials', input: 0 }}
      />
    </Lesson>
  );
}
