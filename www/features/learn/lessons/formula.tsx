import type { JSX } from 'preact';
import { SegmentedField } from '../../../components/fields';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { Knob, RangeChoice, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel, ResultPanel } from '../panels';
import { useChoice, useView } from '../state';

const VIEWS = ['Formula against simulation', 'Across σ'] as const;

const text = (
  <>
    <p>
      If capacities are squared coefficients, we should be able to work them out by hand. Lesson 3
      showed which terms matter in NARMA10, so try a sum of only those:
    </p>
    {formula`y_t \approx p + \sum_s q_s\,\zeta_{t-s} + \sum_s r_s\,\zeta_{t-s}\,\zeta_{t-s-9}`}
    <p>
      Put this into the model with {m`u = \mu + \kappa\zeta`}, and compare the two sides term by
      term. The constant {m`p`} is the stable fixed point under the mean input. Each {m`q_s`}{' '}
      follows from those before it, with a kick of {m`1.5\,\mu\kappa`} added at {m`s=1`} and at{' '}
      {m`s=10`}:
    </p>
    {formula`q_s = (0.3 + 0.5\,p)\,q_{s-1} + 0.05\,p \sum_{j=1}^{10} q_{s-j}`}
    <p>
      The {m`r_s`} obey the same rule, with one kick of {m`1.5\,\kappa^2`} and small products of{' '}
      {m`q`}’s. A uniform {m`\zeta`} has variance {m`\tfrac13`}, and a product of two has{' '}
      {m`\tfrac19`}. So the capacities are
    </p>
    {formula`\frac{q_s^2}{3V} \;\text{ and }\; \frac{r_s^2}{9V}, \quad V = \sum_s \Bigl(\frac{q_s^2}{3} + \frac{r_s^2}{9}\Bigr)`}
    <p>The paper prints them without the 3 and the 9. The figure can show both versions.</p>
  </>
);

export default function Formula(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [sigma, setSigma] = useChoice('sigma', 0.2);
  const [symmetric, setSymmetric] = useChoice('symmetric', false);
  const [nine, setNine] = useChoice('nine', true);
  const [printed, setPrinted] = useChoice('printed', false);
  const sizes = useSizes(4000, 50_000, 1_000_000);
  const setup = (steps: number): Setup => ({
    simulation: simulation('narma10', { sigma, symmetric, steps }),
    settings: { search: '1:40,2:18' },
  });
  const simulated = useLive(sizes.map(setup).map(planOf), view === VIEWS[0]);
  return (
    <Lesson
      text={text}
      question="Raise σ to 0.45 with nine terms, then allow 200 delays. Is the formula failing there because the model is nonlinear?"
      answer="Mostly not. A larger σ raises p, so the coefficients decay more slowly and the memory grows a long tail. With enough delays, the same two kinds of term fit again."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        <>
          {view === VIEWS[0] && (
            <Knob
              label="Input range σ"
              ends={[0.01, 0.45]}
              step={0.01}
              value={sigma}
              onChange={setSigma}
            />
          )}
          <RangeChoice label="Input u" value={symmetric} onChange={setSymmetric} />
          <SegmentedField
            label="Terms"
            options={[
              [true, 'nine'],
              [false, '200 delays'],
            ]}
            value={nine}
            onChange={setNine}
          />
          <SegmentedField
            label="Capacity formula"
            options={[
              [false, 'corrected'],
              [true, 'as printed'],
            ]}
            value={printed}
            onChange={setPrinted}
          />
        </>
      }
      size="a million steps"
      setup={setup(sizes[1])}
    >
      {view === VIEWS[0] ? (
        <>
          <PicturePanel
            shape="wide"
            title="The series"
            stages={[{ kind: 'modelseries', drive: { sigma, symmetric }, nine }]}
          />
          <ResultPanel
            shape="wide"
            title="The capacities"
            live={simulated}
            chart={{ kind: 'theory', nine, printed }}
          />
        </>
      ) : (
        <PicturePanel
          key={view}
          shape="tall"
          title="Capacities from the formula alone"
          caption="Compare this with the measured bars of lesson 3."
          stages={[{ kind: 'modelcapacities', symmetric, nine, printed }]}
        />
      )}
    </Lesson>
  );
}
