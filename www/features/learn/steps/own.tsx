import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import { initialValues, parametersOf, TYPED, type Setup } from '../../../engine/setup';
import { Control } from '../../../components/Control';
import { ModelEditor } from '../../../components/ModelEditor';
import { systemNamed, type Value } from '../../../engine/wasm';
import { Lesson } from '../Lesson';
import { simulation, useLive } from '../live';
import { LivePanel, ResultPanel } from '../panels';
import { useChoice, useLesson } from '../state';
import { spending } from './words';

const PENDULUM = `# A pendulum, pushed by the input u
param friction = 1 in 0.2 .. 2
param push = 0.3 in 0.05 .. 0.8
angle' = speed
speed' = -friction*speed - sin(angle) + push*u
observe angle, speed
set interval = 2
set nodes = 2
`;
/** A model's parameter is kept under this and its name. */
const OWN = 'set.';

const text = (
  <>
    <p>
      Any system that is driven and settles is a reservoir, so write down your own. A line such as{' '}
      <code>x&apos; = -x + u</code> says how fast x changes, and <code>u</code> is the input. Each{' '}
      <code>param</code> becomes a slider.
    </p>
    <p>
      A pendulum has only two things to measure. But you can read them several times while one input
      lasts, and each reading counts as a state. These are <em>virtual nodes</em>, and they let one
      laser stand in for a whole network.
    </p>
    <p>
      If you have a real device, let it speak for itself: drive it with random values, record it,
      and drop the file on this page. <em>Help → Plan an experiment</em> says how.
    </p>
  </>
);

export default function Own(): JSX.Element {
  const [lesson, [model, setModel]] = [useLesson(), useChoice<string>('model', PENDULUM)];
  const settings = systemNamed(TYPED)?.parameters.map(({ name }) => name);
  const own = parametersOf(TYPED, model).filter(({ name }) => !settings?.includes(name));
  const parameters: Record<string, Value> = initialValues(TYPED, model);
  for (const { name } of own) {
    const given = Number(lesson.choices.value[OWN + name]);
    if (Number.isFinite(given)) parameters[name] = given;
  }
  const setup: Setup = { simulation: simulation(TYPED, parameters), settings: {} };
  const edit = (text: string): void => {
    lesson.set(Object.fromEntries(own.map(({ name }) => [OWN + name, undefined])));
    setModel(text);
  };
  return (
    <Lesson
      text={text}
      question="Replace sin(angle) by angle, as for small swings. What becomes of the colours, and of the budget?"
      answer="Only memory is left, since the equations are now linear. The budget shrinks too. The readings within one input then follow from the angle, the speed and that input, so at most three of them are independent."
      controls={
        <>
          <Equations label="Equations" model={model} onChange={edit} />
          {own.map((one) => (
            <Control
              key={one.name}
              {...one}
              value={parameters[one.name]}
              onChange={(value) => lesson.set({ [OWN + one.name]: String(value) })}
            />
          ))}
        </>
      }
      setup={setup}
    >
      <LivePanel title="Your system at work" subject={setup.simulation} />
      <ResultPanel
        shape="wide"
        title="What it computes"
        live={useLive([planOf(setup)])}
        chart={{ kind: 'total' }}
        words={spending}
      />
    </Lesson>
  );
}

/** A teacher chooses controls by their labels. */
const Equations = (props: { label: string } & Parameters<typeof ModelEditor>[0]): JSX.Element => (
  <ModelEditor {...props} />
);
