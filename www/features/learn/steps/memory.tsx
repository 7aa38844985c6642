import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import type { Report } from '../../../engine/wasm';
import { Knob } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useLive } from '../live';
import { LivePanel, ResultPanel } from '../panels';
import { useChoice } from '../state';
import { memoryOf, recall, short } from './words';

const text = (
  <>
    <p>
      The simplest thing to ask of a reservoir is to repeat what it was told. Here the target is the
      input from some steps ago. For a recent input the readout lies on the target. For an old one
      it gives up, and stays near zero.
    </p>
    <p>
      The lower chart asks that question for every <em>delay</em> at once. A height of 1 is perfect
      recall, and 0 is none.
    </p>
    <p>
      <em>Feedback</em> is how much of its own past the network hears again. With more of it, a poke
      rings for longer. But each node holds only one number, so a longer memory has to be a thinner
      one.
    </p>
  </>
);

export default function Memory(): JSX.Element {
  const [delay, setDelay] = useChoice('delay', 4);
  const [feedback, setFeedback] = useChoice('feedback', 0.8);
  const [nodes, setNodes] = useChoice('nodes', 10);
  const setup: Setup = {
    simulation: simulation('esn', {
      activation: 'linear',
      nodes,
      'spectral-radius': feedback,
      steps: 3000,
    }),
    settings: { search: '1:100' },
  };
  const words = (report: Report): string =>
    `At a delay of ${delay} the capacity is ${short(recall(report, delay))}. All delays together give ${short(memoryOf(report))}.`;
  return (
    <Lesson
      text={text}
      question="Raise the feedback from 0.5 to 0.95, and watch the sum over all delays. Then add nodes. Which of the two gives more memory?"
      answer="The nodes. Feedback only moves memory towards longer delays, and the sum stays at the number of nodes. With very weak feedback, old inputs fade below the precision of the numbers, and some of it is lost."
      controls={
        <>
          <Knob label="Delay" ends={[1, 30]} step={1} value={delay} onChange={setDelay} />
          <Knob
            label="Feedback"
            ends={[0.1, 0.95]}
            step={0.05}
            value={feedback}
            onChange={setFeedback}
          />
          <Knob label="Nodes" ends={[1, 16]} step={1} value={nodes} onChange={setNodes} />
        </>
      }
      setup={setup}
    >
      <LivePanel title="Recalling an earlier input" subject={setup.simulation} target={[delay]} />
      <ResultPanel
        shape="wide"
        title="Memory at every delay"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'memory', linear: true }}
        words={words}
      />
    </Lesson>
  );
}
