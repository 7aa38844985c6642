import type { JSX } from 'preact';
import { PhasePlane } from '../../../components/PhasePlane';
import { planOf } from '../../../engine/plan';
import type { Setup } from '../../../engine/setup';
import { formatCapacity } from '../../../engine/wasm';
import type { BarOutcome } from '../../../store/outcome';
import { Knob, Views } from '../controls';
import { Lesson } from '../Lesson';
import { bars, simulation, useLive, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel, ResultPanel, SweepPanel } from '../panels';
import { useChoice, useView } from '../state';
import { MISSING, statesOf } from '../words';

const VIEWS = ['IPC against TIPC', 'Time-varying readout', 'Time-multiplexing'] as const;
const HOLD = 10;
const PERIODS = [5, 7, 9, 10, 11, 13, 17];

const text = (
  <>
    <p>
      An oscillator never forgets its phase. Let the input push the radius of a point that circles
      at a steady rate:
    </p>
    {formula`\begin{aligned} r_{t+1} &= r_t + 0.1\,(r_t - r_t^3 + 0.2 + \sigma\zeta_t) \\ \mathbf{x}_t &= r_t\,(\cos\omega t,\ \sin\omega t) \end{aligned}`}
    <p>
      The radius remembers the input well. But each coordinate carries that memory times a wave,
      which averages to zero, so a fixed readout finds nothing: the ordinary capacity, IPC, is nil.
      The cure is to let the targets wave too:
    </p>
    {formula`z_t \cos 2\pi f t, \qquad z_t \sin 2\pi f t`}
    <p>
      Searched over all frequencies {m`f`}, once the free oscillation is removed, these{' '}
      <em>temporal</em> capacities (TIPC) fill the rank again, as long as the input leaves the
      radius well above zero. Stripes mark them in the bars.
    </p>
    <p>
      There are two ways to use them. Let the readout’s weights turn with the oscillator. Or hold
      each input for exactly one period, and read the state at fixed moments within it. Each of
      these <em>virtual nodes</em> then always meets the same phase, and the wave becomes a
      constant.
    </p>
  </>
);

export default function Cycle(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [sigma, setSigma] = useChoice('sigma', 1.5);
  const [period, setPeriod] = useChoice('period', 30);
  const [near, setNear] = useChoice('near', HOLD);
  const held = view === 'Time-multiplexing';
  const sizes = useSizes(
    { steps: 1500, search: '1:12,2:3' },
    { steps: 8000, search: '1:18,2:10' },
    { steps: 30_000, search: '1:18,2:18,3:6,4:4' },
  );
  const stages = sizes.map(({ steps, search }): Setup =>
    held
      ? {
          simulation: simulation('limit-cycle', {
            period: near,
            sigma: 0.5,
            hold: HOLD,
            steps: 4 * steps,
          }),
          settings: { search: '1:6,2:3,3:2' },
          variation: {
            vary: 'period',
            values: [...new Set([...PERIODS, near])].sort((a, b) => a - b).join(),
          },
        }
      : {
          simulation: simulation('limit-cycle', { period, sigma, steps }),
          settings: { search, temporal: true },
        },
  );
  return (
    <Lesson
      text={text}
      question="Under “Time-multiplexing”, move the period from 10 to 10.1. How much capacity is left? And why does a period of 5 work?"
      answer="Almost none. The phase slips by a hundredth of a turn in each hold, and over a long record that averages out as surely as a large slip. With a period of 5, two whole turns fit in one hold, so each virtual node again keeps its phase."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={
        held ? (
          <Knob
            label={`Period (the hold is ${HOLD})`}
            ends={[5, 20]}
            step={0.1}
            value={near}
            onChange={setNear}
          />
        ) : (
          <>
            <Knob
              label="Input strength σ"
              ends={[0.05, 3]}
              step={0.05}
              value={sigma}
              onChange={setSigma}
            />
            <Knob label="Period" ends={[5, 60]} step={0.1} value={period} onChange={setPeriod} />
          </>
        )
      }
      size="30,000 steps, up to degree 4"
      setup={stages[1] as Setup}
    >
      {held ? (
        <Held stages={stages} period={near} />
      ) : (
        <Free stages={stages} readouts={view === VIEWS[1]} />
      )}
    </Lesson>
  );
}

function both(bars: BarOutcome[]): string | undefined {
  const [plain, temporal] = statesOf(bars);
  if (!plain || !temporal) return undefined;
  const totals = `IPC is ${formatCapacity(plain.total)} and TIPC ${formatCapacity(temporal.total)}, of a rank of ${temporal.rank}.`;
  return temporal.total > 0.95 * temporal.rank
    ? totals
    : `${totals} TIPC falls short: a strong input drives the radius towards zero or through it, which makes its memory longer and more nonlinear than this search reaches.`;
}

function Free({ stages, readouts }: { stages: Setup[]; readouts: boolean }): JSX.Element {
  const live = useLive(
    stages.map(({ simulation, settings }) =>
      bars('Capacity', [
        ['IPC', simulation, { ...settings, temporal: undefined }],
        ['TIPC', simulation, settings],
      ]),
    ),
  );
  const result = live.result(1);
  const temporal = { live, bar: 1 };
  return readouts ? (
    <>
      <ResultPanel
        {...temporal}
        shape="wide"
        title="How much of a past input each readout recovers"
        chart={{ kind: 'readouts' }}
      />
      <ResultPanel
        {...temporal}
        shape="wide"
        title="The two readouts at work"
        chart={{ kind: 'recovery' }}
      />
    </>
  ) : (
    <>
      <div>{result && <PhasePlane figures={result.figures} />}</div>
      <SweepPanel
        title="The same states, measured twice"
        live={live}
        chart={{ kind: 'stacks' }}
        words={both}
      />
      <ResultPanel
        {...temporal}
        title="Temporal capacity of degree 1"
        chart={{ kind: 'memory', linear: true }}
      />
      <ResultPanel
        {...temporal}
        title="Temporal capacity of degree 2"
        chart={{ kind: 'pairs', first: 0, second: 0 }}
      />
    </>
  );
}

function matches(bars: BarOutcome[], period: number): string {
  const [own] = statesOf(bars.filter(({ label }) => Number(label) === period));
  const yours = `Your period of ${period} gives ${formatCapacity(own?.total ?? 0)}.`;
  const holding = bars.filter((bar) => statesOf([bar]).some(({ total }) => total > 0.1));
  if (holding.length === 0) return 'No period gives any capacity to speak of.';
  const periods = holding.map(({ label }) => label).join(' or ');
  const isShort = statesOf(holding).some(({ total, rank }) => total < 0.99 * rank);
  return `${yours} Capacity appears only with a period of ${periods}.${isShort ? ` The rest of the rank there ${MISSING}.` : ''}`;
}

function Held({ stages, period }: { stages: Setup[]; period: number }): JSX.Element {
  return (
    <>
      <PicturePanel
        shape="wide"
        title="One virtual node, read once in each hold"
        stages={stages.slice(0, 1).map(({ simulation }) => ({ kind: 'multiplexing', simulation }))}
      />
      <SweepPanel
        shape="wide"
        title="Ordinary capacity of all virtual nodes"
        words={(bars) => matches(bars, period)}
        live={useLive(stages.map(planOf))}
        chart={{ kind: 'stacks' }}
      />
    </>
  );
}
