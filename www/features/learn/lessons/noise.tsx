import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { Knob, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { ResultPanel } from '../panels';
import { useChoice, useView } from '../state';

const VIEWS = ['One run', 'Two runs', 'Averaging'] as const;

const text = (
  <>
    <p>
      A real device leaves part of its rank unexplained, for two very different reasons. Some of it
      is noise, which no function of the input can explain. The rest is spread over thousands of
      terms, each too small to stand out in a short record. In one run, the two look the same.
    </p>
    <p>
      So play the same input again. Whatever the input causes comes back, however fine it is, and
      the noise does not. With {m`\Sigma`} the covariance of one run and {m`G`} the covariance
      between two runs, solve
    </p>
    {formula`G\,v_k = \gamma_k\,\Sigma\,v_k`}
    <p>
      Each {m`v_k`} is a mixture of the states, called an <em>eigentask</em>, and {m`\gamma_k`} is
      the share of it that repeats. Their sum is the <em>noise ceiling</em>: the whole capacity,
      found with no search at all.
    </p>
    <p>
      The mean of {m`S`} runs has {m`S`} times less noise, so its ceiling is
    </p>
    {formula`\sum_k \frac{S\,\gamma_k}{1 + (S - 1)\,\gamma_k}`}
    <p>
      Averaging therefore helps most where signal and noise are about equal. A longer record only
      names more of the terms that were there all along.
    </p>
  </>
);

export default function Noise(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [noise, setNoise] = useChoice('noise', 0.02);
  const [gain, setGain] = useChoice('gain', 1.5);
  const [, steps] = useSizes(0, 2000, 20_000);
  const repeats = view === 'One run' ? 1 : 2;
  const setup: Setup = {
    simulation: simulation('esn', {
      nodes: 16,
      'spectral-radius': 0.9,
      bias: 0.3,
      'readout-noise': noise,
      gain,
      steps,
      repeats,
    }),
    settings: {},
  };
  const live = useLive([planOf(setup)]);
  return (
    <Lesson
      text={text}
      question="Under “Two runs”, with a noise of 0.02 and without the full size, raise the input gain from 0.3 to 3. The resolved degrees together level off above a gain of 2. Has the device stopped improving?"
      answer="No. The ceiling keeps rising, because the signal grows against a fixed noise. A strong drive only spreads the capacity over more and smaller terms, so that a smaller share is resolved. To compare two devices, compare their ceilings."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        <>
          <Knob
            label="Readout noise"
            ends={[0, 0.2]}
            step={0.005}
            value={noise}
            onChange={setNoise}
          />
          <Knob label="Input gain" ends={[0.1, 3]} step={0.1} value={gain} onChange={setGain} />
        </>
      }
      size="runs of 20,000 steps"
      setup={setup}
    >
      <ResultPanel
        shape="wide"
        title="A noisy network of 16 nodes"
        live={live}
        chart={{ kind: 'total' }}
        words={(report) => report.limit}
      />
      {view === 'One run' && (
        <ResultPanel
          shape="wide"
          title="How the resolved total grows"
          caption="A single recording could only project where this will end. The bar above knows, because a simulator can be run again."
          live={live}
          chart={{ kind: 'convergence' }}
        />
      )}
      {view === 'Two runs' && (
        <ResultPanel shape="wide" title="The eigentasks" live={live} chart={{ kind: 'ratios' }} />
      )}
      {view === 'Averaging' && (
        <ResultPanel
          shape="wide"
          title="What averaging would buy"
          caption="All of this is foreseen from two runs."
          live={live}
          chart={{ kind: 'averaging' }}
        />
      )}
    </Lesson>
  );
}
