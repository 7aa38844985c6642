import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import type { Report } from '../../../engine/wasm';
import { Knob } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive } from '../live';
import { LivePanel, ResultPanel } from '../panels';
import { useChoice } from '../state';
import { short } from './words';

const text = (
  <>
    <p>
      A real instrument adds noise to every reading. You can hardly see it in the states here, and
      yet it ruins the readout. Why?
    </p>
    <p>
      The states of a reservoir are much alike. An old input, or a product, hides in a small{' '}
      <em>difference</em> between them, and the readout finds it by subtracting. That leaves a faint
      signal beside the whole of the noise.
    </p>
    <p>
      So noise eats the budget, beginning with the finest parts. That is why a measured device has a
      capacity far below its number of states. In the laboratory, play the same input twice:
      whatever differs between the two runs is noise.
    </p>
  </>
);

function words({ whole, total, rank, rest = [] }: Report): string {
  const noise = rest.find(({ cause }) => cause === 'noise')?.amount ?? 0;
  return `Of a budget of ${rank}, noise takes ${short(noise)} and the input decides ${short(whole?.total ?? total)}.`;
}

export default function Signal(): JSX.Element {
  const [noise, setNoise] = useChoice('noise', 0.01);
  const [gain, setGain] = useChoice('gain', 0.3);
  const setup: Setup = {
    simulation: simulation('esn', {
      nodes: 16,
      gain,
      bias: 0.3,
      'readout-noise': noise,
      steps: 2000,
    }),
    settings: {},
  };
  return (
    <Lesson
      text={text}
      question="Without noise the drive hardly changes the total. Set the noise to 0.02, and raise the drive. Does it matter now?"
      answer="Yes. A stronger drive lifts the small differences above the noise, so the total grows. Under noise, the best drive is often much stronger than the one that gives the longest memory."
      controls={
        <>
          <Knob label="Noise" ends={[0, 0.1]} step={0.002} value={noise} onChange={setNoise} />
          <Knob label="Drive" ends={[0.1, 2]} step={0.05} value={gain} onChange={setGain} />
        </>
      }
      setup={setup}
    >
      <LivePanel
        title="Recalling the input from six steps ago"
        subject={setup.simulation}
        target={[6]}
      />
      <ResultPanel
        shape="wide"
        title="What noise leaves"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'total' }}
        words={words}
      />
    </Lesson>
  );
}
