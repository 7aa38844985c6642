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
      Drop pebbles into a pond. The ripples at this moment tell of the last few pebbles, all mixed
      together. Anything that is stirred like this, and slowly settles, can be a <em>reservoir</em>:
      water, a laser, a web of nanowires, living neurons.
    </p>
    <p>
      Ours is a small network. A random number arrives at each step, and every dot is one{' '}
      <em>state</em>, something that you could measure. Nobody has designed or trained it.
    </p>
    <p>
      Only the <em>readout</em> learns. It multiplies each state by a weight and adds them up, to
      follow a <em>target</em>, which is the thick grey line. The share of a target that it follows
      is the reservoir’s <em>capacity</em> for that target.
    </p>
    <p>
      Add up the capacities for all possible targets, and you know what the reservoir computes. That
      sum is the large number on the workbench.
    </p>
  </>
);

export default function Reservoir(): JSX.Element {
  const [nodes, setNodes] = useChoice('nodes', 12);
  const setup: Setup = {
    simulation: simulation('esn', { nodes, gain: 0.6, bias: 0.3, steps: 1500 }),
    settings: {},
  };
  return (
    <Lesson
      text={text}
      question="Press Poke, and watch the ripple fade. Then set the input back to random, and leave only one node. Which targets can the readout still follow?"
      answer="Only recent inputs, and none of them fully. One node holds one blend of the past. With more nodes there are more blends, and the readout can subtract them from one another to pick out a single input."
      controls={<Knob label="Nodes" ends={[1, 40]} step={1} value={nodes} onChange={setNodes} />}
      setup={setup}
    >
      <LivePanel title="A reservoir at work" subject={setup.simulation} />
      <ResultPanel
        shape="wide"
        title="All its capacities together"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'total' }}
        words={spending}
      />
    </Lesson>
  );
}
