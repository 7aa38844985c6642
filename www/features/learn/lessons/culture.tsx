import type { JSX } from 'preact';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { Knob, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, together, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { ResultPanel, SweepPanel } from '../panels';
import { useChoice, useView } from '../state';

const VIEWS = ['One culture', 'Across stimuli'] as const;
const INTERVALS = [10, 20, 30];

const text = (
  <>
    <p>
      The paper’s last experiment grows rat neurons on an electrode array. Every 10, 20 or 30 ms
      they get a pulse of random strength, and the state is the number of spikes at each electrode
      until the next one.
    </p>
    <p>
      We do not have those recordings. <strong>The culture here is synthetic</strong>, built so that
      we know what the method should find. In each millisecond, an electrode fires with the
      probability
    </p>
    {formula`p + g(t)\,w_s\,\zeta_{t-s}, \quad g(t) = 1 + d \sin\frac{2\pi t}{T}`}
    <p>
      Each electrode has one delay {m`s`} from 1 to 4. The gain {m`g`} rises and sinks once in the
      record, as a stand-in for adaptation. So the memory comes in two copies: a steady one, and one
      that waves at the lowest frequency there is. Ordinary capacity sees only the first.
    </p>
    <p>
      Spikes are noisy, so the total stays far below the rank: most of what the states do has
      nothing to do with the input. More electrodes, stronger pulses and longer intervals all help
      to average that noise away.
    </p>
  </>
);

export default function Culture(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [strength, setStrength] = useChoice('strength', 400);
  const [interval, setGap] = useChoice('interval', 30);
  const [depth, setDepth] = useChoice('depth', 0.6);
  const across = view === VIEWS[1];
  // Nine cultures of the paper's size would take many minutes.
  const channels = across ? 120 : 792;
  const sizes = useSizes(
    { channels: 24, steps: 2000 },
    { channels: 24, steps: 10_000 },
    { channels, steps: 20_000 },
  );
  const setup = (size: (typeof sizes)[0], interval: number): Setup => ({
    simulation: simulation('culture', { ...size, strength, interval, depth }),
    settings: { search: across ? '1:5' : '1:8,2:2', temporal: true },
    variation: across ? { vary: 'strength', values: '200,300,400' } : undefined,
  });
  return (
    <Lesson
      text={text}
      question="Under “One culture”, set the gain change to zero, and then to one. Where does the capacity go, and what would an analysis without temporal targets report?"
      answer="With a steady gain only the constant memory function is left. At full depth a second one stands beside it, and about a third of the capacity varies in time, since the gain’s mean square is 1 + d²/2. An ordinary analysis would count that third as noise. In the paper’s real culture the varying share grew as the interval shrank; ours has no such effect built in."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        <>
          {!across && (
            <Knob
              label="Mean stimulus (mV)"
              ends={[100, 400]}
              step={10}
              value={strength}
              onChange={setStrength}
            />
          )}
          {!across && (
            <Knob
              label="Interval (ms)"
              ends={[10, 30]}
              step={1}
              value={interval}
              onChange={setGap}
            />
          )}
          <Knob label="Gain change d" ends={[0, 1]} step={0.05} value={depth} onChange={setDepth} />
        </>
      }
      size={`${channels} electrodes, 20,000 pulses`}
      setup={setup(sizes[1], interval)}
    >
      {across ? (
        <Across
          stages={sizes.map((size) => INTERVALS.map((gap) => [`${gap} ms`, setup(size, gap)]))}
        />
      ) : (
        <One stages={sizes.map((size) => setup(size, interval))} />
      )}
    </Lesson>
  );
}

function One({ stages }: { stages: Setup[] }): JSX.Element {
  const live = useLive(stages.map(planOf));
  return (
    <>
      <ResultPanel
        title="Temporal memory functions"
        live={live}
        chart={{ kind: 'rhythms' }}
        words={(report) => report.notes[0]}
      />
      <ResultPanel
        title="Spectrum of the strongest term"
        live={live}
        chart={{ kind: 'spectrum', term: 0 }}
        words={(report) => report.summary}
      />
      <ResultPanel title="Spikes" live={live} chart={{ kind: 'raster' }} />
      <ResultPanel title="Stimulus and spike counts" live={live} chart={{ kind: 'traces' }} />
    </>
  );
}

function Across({ stages }: { stages: [string, Setup][][] }): JSX.Element {
  return (
    <SweepPanel
      shape="tall"
      title="Total capacity by stimulus and interval"
      caption="The numbers above the bars are intervals in milliseconds."
      live={useLive(stages.map(together))}
      chart={{ kind: 'stacks' }}
    />
  );
}
