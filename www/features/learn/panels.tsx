// The kinds of panel that a lesson's figure is made of.
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { chartsOf, single, type Batch, type Slot } from '../../store/batch';
import {
  Drawing,
  type Bar,
  type Chart,
  type Exhibit,
  type Report,
  type SweepChart,
} from '../../pkg/engine';
import { Card } from '../../components/Card';
import { Plot } from '../../components/Plot';
import { useLive } from './live';

interface Look {
  title: string;
  /** Across the whole figure; a tall panel is wide too. */
  shape?: 'wide' | 'tall';
  caption?: ComponentChildren;
}

interface FrameProps extends Look {
  live: Batch;
  failure?: string;
  children: ComponentChildren;
}

function Frame({ title, shape, caption, live, failure, children }: FrameProps): JSX.Element {
  return (
    <div class={`exhibit ${shape ?? ''} ${live.stale.value ? 'stale' : ''}`}>
      <Card title={title} caption={failure ? undefined : caption}>
        {failure ? (
          <p class="plot blank">{failure}</p>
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
  const slot = live.board.value?.bars[bar];
  const result = slot?.result;
  return (
    <Frame
      {...look}
      live={live}
      failure={slot?.failures[0]}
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
  choose?: (bars: Slot[]) => Bar[];
  onPick?: (bar: number) => void;
}

export function SweepPanel({ live, chart, choose, onPick, ...look }: SweepProps): JSX.Element {
  const board = live.board.value;
  const figures = useMemo(
    () => board && chartsOf({ ...board, bars: choose?.(board.bars) ?? board.bars }),
    [board, choose],
  );
  return (
    <Frame {...look} live={live}>
      {figures && <Plot {...{ figures, chart, onPick }} label={look.title} />}
    </Frame>
  );
}

/** Each of the `stages` sharpens the one before. */
export function ExhibitPanel({ stages, ...look }: Look & { stages: Exhibit[] }): JSX.Element {
  const live = useLive(stages.map((exhibit) => single({ exhibit })));
  const slot = live.board.value?.bars[0];
  const picture = slot?.picture;
  const figures = useMemo(
    () => picture && { drawing: (): Drawing => Drawing.unpack(picture.figure) },
    [picture],
  );
  return (
    <Frame
      {...look}
      live={live}
      failure={slot?.failures[0]}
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
