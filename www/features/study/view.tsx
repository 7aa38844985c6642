// Which chart of a study is shown, and the controls that choose it.
import type { JSX } from 'preact';
import { Segmented, SelectField } from '../../components/fields';
import type { Measure, SweepChart } from '../../engine/wasm';
import type { Found } from './findings';
import type { Choices } from './record';
import type { Study } from './study';

const STACKS: Record<string, SweepChart> = {
  'By degree': { kind: 'stacks' },
  'By term': { kind: 'stacks', terms: true },
  Output: { kind: 'stacks', of: 'output', terms: true },
};

const SCATTER = 'Scatter';

export interface View {
  chart: SweepChart;
  measure: Measure;
  /** What the chart shows, in a few words. */
  label: string;
  controls: JSX.Element;
}

export function viewOf(study: Study, { findings, outline, bars }: Found): View {
  const choices = study.record.value.view ?? {};
  const setChoices = (view: Choices): void => study.change({ view });
  const { measures, axes } = outline;
  const hasTask = measures.some(([measure]) => measure === 'nrmse');
  const views = [
    ...(axes.length > 1 ? ['Heat map'] : []),
    'Plot',
    ...(measures.length > 1 ? [SCATTER] : []),
    'By degree',
    'By term',
    ...(hasTask ? ['Output'] : []),
  ];
  const isScan = bars.axis === 'File' && outline.x !== undefined && bars.bars.length > 2;
  const usual =
    outline.y !== undefined ? 'Heat map' : isScan || axes.length > 1 ? 'Plot' : 'By degree';
  const view = views.find((name) => name === choices.view) ?? usual;
  const [measure = 'total', title = 'Resolved total'] =
    measures.find(([, title]) => title === choices.measure) ?? measures[0] ?? [];
  const axis = (
    among: typeof axes,
    chosen?: string,
    place?: number,
  ): (typeof axes)[number] | undefined =>
    among.find(([, title]) => title === chosen) ??
    among.find(([index]) => index === place) ??
    among[0];
  const x = axis(axes, choices.x, outline.x);
  const others = axes.filter((other) => other !== x);
  const y = view === 'Heat map' ? axis(others, choices.y, outline.y) : undefined;
  const [layers, best] = x && y ? findings.layers(measure, x[0], y[0]) : [[] as string[], 0];
  const layer = layers.includes(choices.layer ?? '\0') ? layers.indexOf(choices.layer ?? '') : best;

  const select = (label: string, name: string, titles: string[], value = ''): JSX.Element | false =>
    titles.length > 1 && (
      <SelectField
        {...{ label, value }}
        options={titles.map((title) => [title, title])}
        onChange={(chosen) => setChoices({ ...choices, [name]: chosen })}
      />
    );
  const titles = (all: [unknown, string][]): string[] => all.map(([, title]) => title);
  const stacks = STACKS[view];
  const rivals = view === SCATTER ? measures.filter(([, own]) => own !== title) : [];
  const other = rivals.find(([, own]) => own === choices.against) ?? rivals[0];
  const controls = (
    <div class="choices">
      <Segmented
        label="View of the sweep"
        options={views.map((name) => [name, name])}
        value={view}
        onChange={(chosen) => setChoices({ ...choices, view: chosen })}
      />
      {select(stacks ? 'Best by' : 'Show', 'measure', titles(measures), title)}
      {other && select('Against', 'against', titles(rivals), other[1])}
      {!stacks && !other && select('Against', 'x', titles(axes), x?.[1])}
      {y && select('And', 'y', titles(others), y[1])}
      {select('At', 'layer', layers, layers[layer])}
    </div>
  );
  const chart: SweepChart =
    stacks ??
    (other && { kind: 'scatter', measure, against: other[0] }) ??
    (x && y
      ? { kind: 'map', measure, x: x[0], y: y[0], layer }
      : { kind: 'curves', measure, x: x?.[0] });
  const against = (other ? [other] : [x, y]).flatMap((axis) => axis?.[1] ?? []).join(' and ');
  const at = layers.length > 1 ? ` at ${layers[layer] ?? ''}` : '';
  const plotted = against ? `${title} against ${against}${at}` : title;
  const label = stacks ? `Sweep of ${bars.axis}: ${view.toLowerCase()}` : plotted;
  return { chart, measure, label, controls };
}
