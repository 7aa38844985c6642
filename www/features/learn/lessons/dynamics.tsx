import type { JSX } from 'preact';
import { SegmentedField } from '../../../components/fields';
import type { LessonFigure } from '../../../engine/wasm';
import { Knob, RangeChoice, Views } from '../controls';
import { Lesson } from '../Lesson';
import { simulation, useSizes } from '../live';
import { formula, m } from '../maths';
import { PicturePanel } from '../panels';
import { useChoice, useView } from '../state';

const VIEWS = [
  'Series',
  'Fixed points',
  'Nullclines',
  'Basins',
  'Divergence',
  'Bifurcation',
  'Lyapunov',
] as const;
type View = (typeof VIEWS)[number];

const text = (
  <>
    <p>
      Capacities add up to the rank only if the state is a function of past inputs alone. Is
      NARMA10’s? Switch the input off and look for values that repeat themselves:
    </p>
    {formula`y = 0.3\,y + 0.5\,y^2 + 0.1 \;\Rightarrow\; y = 0.7 \mp \sqrt{0.29}`}
    <p>
      The lower one attracts. The upper one is a saddle, and beyond it the quadratic term wins. The
      state has ten dimensions, but the next value depends only on the newest, {m`w_1`}, and on the
      sum of all ten, {m`w_2`}. In that plane we can draw where each stands still, and which starts
      come home.
    </p>
    <p>
      An input shakes the state around the lower point and pushes the two points together. A long
      streak of large inputs can carry it over the saddle. Short of that, nearby runs converge at
      the rate of the largest Lyapunov exponent,
    </p>
    {formula`\lambda_1 = \lim_{T\to\infty} \frac{1}{T} \ln \lVert J_T \cdots J_2\,J_1 \rVert`}
    <p>
      where {m`J_t`} is the Jacobian of one step. The exponent is negative for every usable{' '}
      {m`\sigma`}. So the model forgets its start, there is no chaos, and the capacities of lesson 3
      describe it fully.
    </p>
  </>
);

const CAPTIONS: Record<View, [title: string, caption: string]> = {
  Series: [
    'From a constant history',
    'The first ten values all equal ψ. The line of a run that diverges ends where it takes off.',
  ],
  'Fixed points': [
    'Where a steady value stays put',
    'The curve is the change in one step, if the last ten values were all y.',
  ],
  Nullclines: [
    'Which way the state moves',
    'The sum also loses the oldest value in each step, so its nullcline moves with that value.',
  ],
  Basins: [
    'Basin of attraction',
    'The other nine values start equal, and the nullclines are those without input. The paper puts w₁ in the oldest place, although it stands for the newest.',
  ],
  Divergence: [
    'Divergence against start and input',
    'All ten values start at ψ. Blank places last.',
  ],
  Bifurcation: [
    'Bifurcation diagram',
    'A stronger colour means more visits. There is one widening band, and it never splits.',
  ],
  Lyapunov: [
    'The three largest Lyapunov exponents',
    'Lines come from QR iteration. Dots use the paper’s short products, which are biased.',
  ],
};

export default function Dynamics(): JSX.Element {
  const [view, setView] = useView(VIEWS);
  const [sigma, setSigma] = useChoice('sigma', 0.2);
  const [start, setStart] = useChoice('start', 0.6);
  const [input, setInput] = useChoice('input', 0);
  const [oldest, setOldest] = useChoice('oldest', 0.3);
  const [symmetric, setSymmetric] = useChoice('symmetric', false);
  const [printed, setPrinted] = useChoice('printed', false);
  const levels = useSizes(0, 1, 2);
  const sizes = (points: number[], steps: number[]): { points: number; steps: number }[] =>
    levels.map((level) => ({ points: points[level] ?? 0, steps: steps[level] ?? 0 }));

  const range = <RangeChoice label="Input u" value={symmetric} onChange={setSymmetric} />;
  const strength = (
    <Knob label="Input range σ" ends={[0, 0.8]} step={0.01} value={sigma} onChange={setSigma} />
  );
  const parts: Record<View, [stages: LessonFigure[], controls: JSX.Element]> = {
    Series: [
      [{ kind: 'settling', sigma, start }],
      <>
        {strength}
        <Knob
          label="Starting value ψ"
          ends={[-6, 1.5]}
          step={0.01}
          value={start}
          onChange={setStart}
        />
      </>,
    ],
    'Fixed points': [
      [{ kind: 'fixedpoints', input }],
      <Knob
        label="Steady input u"
        ends={[0, 0.4]}
        step={0.005}
        value={input}
        onChange={setInput}
      />,
    ],
    Nullclines: [
      [{ kind: 'nullclines', oldest }],
      <Knob
        label="Oldest value"
        ends={[-0.5, 1.3]}
        step={0.01}
        value={oldest}
        onChange={setOldest}
      />,
    ],
    Basins: [
      sizes([60, 200, 400], [200, 300, 1000]).map((size) => ({
        kind: 'basins',
        sigma,
        printed,
        size,
      })),
      <>
        {strength}
        <SegmentedField
          label="w₁ starts as the"
          options={[
            [false, 'newest value'],
            [true, 'oldest, as printed'],
          ]}
          value={printed}
          onChange={setPrinted}
        />
      </>,
    ],
    Divergence: [
      sizes([40, 100, 140], [1000, 10_000, 1_000_000]).map((size) => ({
        kind: 'escape',
        symmetric,
        size,
      })),
      range,
    ],
    Bifurcation: [
      sizes([45, 180, 270], [1000, 3000, 7000]).map((size) => ({
        kind: 'bifurcation',
        symmetric,
        size,
      })),
      range,
    ],
    Lyapunov: [
      sizes([7, 10, 19], [600, 3000, 6000]).map((size) => ({ kind: 'lyapunov', symmetric, size })),
      range,
    ],
  };
  const [[stages, controls], [title, caption]] = [parts[view], CAPTIONS[view]];
  return (
    <Lesson
      text={text}
      question="Under “Fixed points”, raise the steady input until the two points meet. What does that value promise about a random input from 0 to σ?"
      answer="They meet at u = 0.311. Up to that σ, even the worst possible streak cannot carry the state away from a start at zero. Above it, every run diverges in the end, although at σ = 0.45 the wait is more than a billion steps."
      views={<Views names={VIEWS} value={view} onChange={setView} />}
      controls={controls}
      size="finer maps, and up to a million steps"
      setup={{
        simulation: simulation('narma10', { sigma: Math.max(sigma, 0.01), symmetric }),
        settings: {},
      }}
    >
      <PicturePanel key={view} shape="tall" {...{ title, caption, stages }} />
    </Lesson>
  );
}
