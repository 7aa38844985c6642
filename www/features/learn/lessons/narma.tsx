import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { RangeChoice } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel, SweepPanel } from '../panels';
import { useChoice } from '../state';
import { crosses } from '../words';

const text = (
  <>
    <p>
      NARMA10 is the benchmark that nearly every reservoir is tried on. The reservoir gets the input{' '}
      {m`u_t`} and has to produce
    </p>
    {formula`\begin{aligned} y_{t+1} = {}& 0.3\,y_t + 0.05\,y_t \sum_{j=0}^{9} y_{t-j} \\ &+ 1.5\,u_t\,u_{t-9} + 0.1 \end{aligned}`}
    <p>
      It looks thoroughly nonlinear. But the task is itself a driven system, so we can measure what
      it computes. With the usual input from 0 to {m`\sigma`}, we have{' '}
      {m`u = \tfrac{\sigma}{2}(1+\zeta)`}, and the product falls apart:
    </p>
    {formula`u_t\,u_{t-9} = \tfrac{\sigma^2}{4}\,(1 + \zeta_t + \zeta_{t-9} + \zeta_t\,\zeta_{t-9})`}
    <p>
      Two of the three varying parts are plain memory, and they have the larger variance. So most of
      this task is recalling the input from 1 to 3 and from 10 to 12 steps ago. With a symmetric
      input only the product is left, and the same equation asks for something else entirely.
    </p>
    <p>
      With a large {m`\sigma`}, the model can also blow up. That takes a rare streak of large
      inputs, so it is a matter of time: the limit on {m`\sigma`} that you meet depends on how long
      you run it.
    </p>
  </>
);

export default function Narma(): JSX.Element {
  const [symmetric, setSymmetric] = useChoice('symmetric', false);
  const sigmas = Array.from({ length: symmetric ? 17 : 13 }, (_, step) => (step + 1) / 20);
  // Seventeen bars would be too narrow for their delays.
  const barred = sigmas.filter((_, index) => !symmetric || index % 2 === 1);
  const sizes = useSizes(3000, 20_000, 1_000_000);
  const setup = (steps: number): Setup => ({
    simulation: simulation('narma10', { symmetric, steps }),
    settings: { search: steps > 1e5 ? '1:40,2:22' : '1:40,2:18' },
    variation: { vary: 'sigma', values: barred.join() },
  });
  return (
    <Lesson
      text={text}
      question="A linear reservoir has memory and nothing else. How well can it do on NARMA10 with each of the two input ranges?"
      answer="With input from 0 to σ, it can capture everything blue: about 86% of the variance, for a normalised error near 0.37. With the symmetric input it captures nothing. A good score on the usual task is mostly evidence of memory."
      controls={<RangeChoice label="Input u" value={symmetric} onChange={setSymmetric} />}
      size="a million steps"
      setup={setup(sizes[1])}
    >
      <SweepPanel
        shape="tall"
        title="The terms of NARMA10"
        caption="Numbers in the bars are delays, and the legend names the thinner layers too."
        words={(bars) => crosses(bars, 'σ')}
        live={useLive(sizes.map(setup).map(planOf))}
        chart={{ kind: 'stacks', terms: true }}
      />
      <PicturePanel
        shape="wide"
        title="The probability of not diverging"
        stages={sizes.map((steps) => ({
          kind: 'survival',
          symmetric,
          sigmas,
          size: { points: 100, steps },
        }))}
      />
    </Lesson>
  );
}
