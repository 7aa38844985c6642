// The kinds of panel that a lesson's figure is made of.
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { Card } from '../../components/Card';
import { LiveView } from '../../components/live/LiveView';
import { Plot } from '../../components/Plot';
import { single } from '../../engine/plan';
import {
  Drawing,
  type Chart,
  type LessonFigure,
  type Report,
  type SweepChart,
} from '../../engine/wasm';
import type { Batch } from '../../store/batch';
import { chartsOf, type BarOutcome } from '../../store/outcome';
import { useLive } from './live';

interface Look {
  title: string;
  /** Across the whole figure; a tall panel is wide too. */
  shape?: 'wide' | 'tall';
  caption?: ComponentChildren;
}

interface FrameProps extends Look {
  live: Batch;
  /** The bar whose failure, if it has one, takes the place of the chart. */
  bar?: number;
  children: ComponentChildren;
}

function Frame({ title, shape, caption, live, bar, children }: FrameProps): JSX.Element {
  const failure = bar === undefined ? undefined : live.outcome.value?.bars[bar]?.failures[0];
  return (
    <div class={`${shape ?? ''} ${live.stale.value ? 'stale' : ''}`}>
      <Card title={title} caption={failure ? undefined : caption}>
        {failure ? (
          <p class="plot blank">{failure.message}</p>
        ) : (
          (children ?? <p class="plot blank">Computing…</p>)
        )}
      </Card>
    </div>
  );
}

/** One chart of one analysis. */
export function ResultPanel({
  live,
  bar = 0,
  chart,
  words,
  ...look
}: Look & {
  live: Batch;
  bar?: number;
  chart: Chart;
  words?: (report: Report) => string | undefined;
}): JSX.Element {
  const result = live.result(bar);
  return (
    <Frame
      {...look}
      live={live}
      bar={bar}
      caption={
        <>
          {look.caption} {result && words?.(result.report)}
        </>
      }
    >
      {result && <Plot figures={result.figures} chart={chart} label={look.title} />}
    </Frame>
  );
}

interface SweepProps extends Look {
  live: Batch;
  chart: SweepChart;
  /** Which bars to draw, if not all. It should keep its identity for as long as its choice. */
  choose?: (bars: BarOutcome[]) => BarOutcome[];
  onPick?: (bar: number) => void;
  /** Where the axis of bars that lie on their side has to end. */
  most?: number;
  /** What the bars show, once they are all there. */
  words?: (bars: BarOutcome[]) => string | undefined;
}

const isWhole = (bars: BarOutcome[]): boolean =>
  bars.every(({ runs, failures }) => runs.length + failures.length > 0);

/** A lesson's search is fixed and narrow, so its totals would be a poor base for a projection. */
const resolved = (bar: BarOutcome): BarOutcome => ({
  ...bar,
  runs: bar.runs.map((run) => ({
    ...run,
    states: { ...run.states, projected: undefined, whole: undefined },
  })),
});

export function SweepPanel({
  live,
  chart,
  choose,
  onPick,
  most,
  words,
  ...look
}: SweepProps): JSX.Element {
  const outcome = live.outcome.value;
  const bars = useMemo(
    () => outcome && (choose?.(outcome.bars) ?? outcome.bars).map(resolved),
    [outcome, choose],
  );
  const figures = useMemo(
    () => outcome && bars && chartsOf({ ...outcome, bars }, most),
    [outcome, bars],
  );
  return (
    <Frame
      {...look}
      live={live}
      caption={
        <>
          {look.caption} <strong>{bars && isWhole(bars) && words?.(bars)}</strong>
        </>
      }
    >
      {figures && <Plot {...{ figures, chart, onPick }} label={look.title} />}
    </Frame>
  );
}

/** The system at work. */
export function LivePanel({
  title,
  caption,
  ...view
}: Look & Parameters<typeof LiveView>[0]): JSX.Element {
  return (
    <div class="wide">
      <Card {...{ title, caption }}>
        <LiveView {...view} />
      </Card>
    </div>
  );
}

/** Each of the `stages` sharpens the one before. */
export function PicturePanel({ stages, ...look }: Look & { stages: LessonFigure[] }): JSX.Element {
  const live = useLive(stages.map((figure) => single({ figure })));
  const picture = live.outcome.value?.bars[0]?.picture;
  const figures = useMemo(
    () => picture && { drawing: (): Drawing => Drawing.ofPlain(picture.figure) },
    [picture],
  );
  return (
    <Frame
      {...look}
      live={live}
      bar={0}
      caption={
        <>
          {look.caption} <strong>{picture?.words}</strong>
        </>
      }
    >
      {figures && (
        <Plot<{ kind: string }> figures={figures} chart={{ kind: 'picture' }} label={look.title} />
      )}
    </Frame>
  );
}
