import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { Knob } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive } from '../live';
import { LivePanel, ResultPanel } from '../panels';
import { useChoice } from '../state';
import { spending } from './words';

const text = (
  <>
    <p>
      Remembering is not yet computing. To compute, a reservoir has to <em>combine</em> its inputs,
      for example by multiplying the last two. That is the target here, and no weighted sum of the
      inputs themselves can follow it.
    </p>
    <p>
      The middle picture plots one state against the input. Under a weak drive the cloud is
      straight. Under a strong one it bends, because the node saturates. That bend is{' '}
      <em>nonlinearity</em>, and it makes the products. The number of inputs that a target
      multiplies is its <em>degree</em>.
    </p>
    <p>
      Nothing comes free. All capacities add up to the number of independent states, which is called
      the <em>rank</em>. It is a fixed budget: what goes to products is missing from memory.
    </p>
  </>
);

export default function Budget(): JSX.Element {
  const [gain, setGain] = useChoice('gain', 1);
  const [bias, setBias] = useChoice('bias', 0.4);
  const setup: Setup = {
    simulation: simulation('esn', { nodes: 16, gain, bias, steps: 2000 }),
    settings: {},
  };
  return (
    <Lesson
      text={text}
      question="Raise the drive from its lowest to its highest. Does the bar grow? Then set the bias to 0. What becomes of the readout?"
      answer="The bar keeps its length, and only its colours change. Without a bias the nodes bend alike to both sides, so they make no even degrees, and the product of two inputs is lost."
      controls={
        <>
          <Knob label="Drive" ends={[0.05, 3]} step={0.05} value={gain} onChange={setGain} />
          <Knob label="Bias" ends={[0, 1]} step={0.05} value={bias} onChange={setBias} />
        </>
      }
      setup={setup}
    >
      <LivePanel
        title="Multiplying the last two inputs"
        subject={setup.simulation}
        target={[1, 2]}
        shown={0}
      />
      <ResultPanel
        shape="wide"
        title="One budget"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'total' }}
        words={spending}
      />
    </Lesson>
  );
}
