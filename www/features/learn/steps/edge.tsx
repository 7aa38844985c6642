import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import type { Report } from '../../../engine/wasm';
import { Knob } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive } from '../live';
import { LivePanel, PicturePanel, ResultPanel } from '../panels';
import { useChoice } from '../state';
import { short } from './words';

const RADII = [0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.25, 2.5];

const text = (
  <>
    <p>
      A reservoir is useful only if the same input always gives the same states. So it has to forget
      how it started. Press <em>Start two apart</em>: two copies get the same input from different
      starts, and the orange line is the distance between them.
    </p>
    <p>
      With weak feedback they meet at once. With more they take longer, which is a longer memory.
      With too much they never meet, and the smallest difference grows. That is <em>chaos</em>: the
      states are busy, but not with the input.
    </p>
    <p>
      The <em>Lyapunov exponent</em> is the rate at which a small difference grows. Below zero it
      fades, and above zero it takes over. Just below zero lies the <em>edge of chaos</em>, where
      memory reaches furthest. A network can also fail without chaos, by settling into one of
      several states.
    </p>
  </>
);

const words = ({ whole, total, rank }: Report): string =>
  `Of a budget of ${rank}, the input decides ${short(whole?.total ?? total)}.`;

export default function Edge(): JSX.Element {
  const [radius, setRadius] = useChoice('feedback', 0.9);
  const network = { ...simulation('esn', { nodes: 60, gain: 0.3, steps: 2000 }), seed: 2 };
  const setup: Setup = {
    simulation: { ...network, parameters: { ...network.parameters, 'spectral-radius': radius } },
    settings: { search: '1:60,3:10' },
  };
  return (
    <Lesson
      text={text}
      question="Raise the feedback until the two copies no longer meet. What has become of the exponent, and of the capacity?"
      answer="The exponent has come up to zero or passed it, and the capacity has collapsed. That happens above a feedback of 1, because the input pushes the nodes into saturation, which tames them."
      controls={
        <Knob
          label="Feedback ρ"
          ends={[0.2, 2.5]}
          step={0.05}
          value={radius}
          onChange={setRadius}
        />
      }
      setup={setup}
    >
      <LivePanel title="Does it forget its start?" subject={setup.simulation} target={[6]} />
      <PicturePanel
        title="The Lyapunov exponent"
        stages={[{ kind: 'edge', simulation: network, radii: RADII, chosen: radius }]}
      />
      <ResultPanel
        title="The capacity"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'total' }}
        words={words}
      />
    </Lesson>
  );
}
