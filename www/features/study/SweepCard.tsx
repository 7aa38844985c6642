// The study of the source in use, filling in as its runs finish.
import type { ReadonlySignal, Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Card } from '../../components/Card';
import { Select } from '../../components/fields';
import { counted, some } from '../../components/format';
import { Menu } from '../../components/Menu';
import { Plot } from '../../components/Plot';
import { copy, download, fileName, notice } from '../../components/save';
import type { Charts } from '../../engine/result';
import type { Setup } from '../../engine/setup';
import type { SweepChart, Use, Variation } from '../../engine/wasm';
import { failure, failureOf } from '../../protocol/failure';
import { fileSweepCommand, studyCommand, sweepCommand } from '../../sharing/command';
import { toLink } from '../../sharing/link';
import { toFile } from './file';
import { useFindings, type Found } from './findings';
import { Search } from './Search';
import type { StudyState } from './state';
import type { Study } from './study';
import { viewOf, type View } from './view';
import './study.css';

interface Props {
  state: StudyState;
  setup: ReadonlySignal<Setup>;
  variation: Signal<Variation | undefined>;
}

export function SweepCard(props: Props): JSX.Element | null {
  const study = props.state.shown.value;
  const found = useFindings(study);
  const problem = study.failure.value ?? (found && 'message' in found ? found : undefined);
  if (problem) return <Alert failure={problem} />;
  if (!found || 'message' in found) return null;
  return (
    <Results
      key={study === props.state.swept || study.record.value.id}
      {...{ ...props, study, found }}
    />
  );
}

function caption({ bars: { bars } }: Found, { chart, measure }: View): string {
  const failures = bars.flatMap(({ label, failures }) =>
    failures.map((text) => `${label}: ${text}`),
  );
  const warned = bars.filter(({ runs }) => runs.some(({ warnings = [] }) => warnings.length > 0));
  const mended = bars.filter(({ runs }) => runs.some(({ repairs = [] }) => repairs.length > 0));
  const isError = chart.kind !== 'stacks' && measure === 'nrmse';
  const hasSeveral = bars.some(({ runs }) => runs.length > 1);
  const whiskers =
    chart.kind === 'stacks'
      ? 'the range of the whole capacity'
      : ['whole', 'projected'].includes(measure as string)
        ? 'its likely range'
        : '95% intervals';
  return [
    hasSeveral && `Each point is the ${isError ? 'median' : 'mean'} of its runs.`,
    chart.kind !== 'map' && `Whiskers give ${hasSeveral ? 'their range' : whiskers}.`,
    'Click a point to see its result below.',
    warned.length > 0 && `The check-up has warnings on ${counted(warned.length, 'point')}.`,
    mended.length > 0 && `Faults were mended at ${counted(mended.length, 'point')}.`,
    failures[0] && `${counted(failures.length, 'run')} had no result (×). ${failures[0]}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What became of the files. */
function intake(study: Study, points: number): string {
  const { rows, parameters } = study.record.value.roster;
  const having = (use: Use): number => rows.filter(({ role }) => role === use).length;
  const names = parameters.flatMap(({ name, removed }) => (removed ? [] : name));
  const by = names.length > 0 ? `, by ${new Intl.ListFormat('en').format(names)}` : '';
  return [
    `This study has ${counted(points, 'point')} from ${counted(having('recording'), 'recording')}${by}.`,
    having('input') > 0 && `The input comes from ${counted(having('input'), 'further file')}.`,
    having('unused') > 0 && `It leaves out ${counted(having('unused'), 'file')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What could make the points' comparison mislead, or lose the study. */
function alarms(state: StudyState, study: Study, { outline, bars }: Found): string[] {
  const remarked = (remark: string, text: string): string[] => {
    const points = study.plan.value?.points ?? [];
    const places = bars.bars.flatMap((bar, place) => (bar.remark === remark ? place : []));
    const names = some(places.map((place) => outline.names[place] ?? ''));
    const files = some([...new Set(places.flatMap((place) => points[place]?.lacking ?? []))]);
    return places.length > 0
      ? [`At ${counted(places.length, 'point')} ${text}: ${names}. Add ${files} again.`]
      : [];
  };
  return [
    state.keeper.troubles.value[study.record.value.id] ?? [],
    remarked('earlier-settings', 'the result is that of earlier settings'),
    remarked('files-left-out', 'the result leaves out a newer file'),
    outline.cautions,
    study === state.recorded ? state.notes.value : [],
  ].flat();
}

function Results({
  state,
  setup,
  variation,
  study,
  found,
}: Props & { study: Study; found: Found }): JSX.Element {
  const [{ findings, outline, bars }, view] = [found, viewOf(study, found)];
  const [open, stage, { name }] = [state.openPoint.value, study.state.value, study.record.value];
  const figures = useMemo<Charts<SweepChart>>(
    () => ({ drawing: (chart) => findings.drawing(chart, open < 0 ? undefined : open) }),
    [findings, open],
  );
  const verdict = useMemo(
    () => findings.verdict(view.measure),
    [findings, JSON.stringify(view.measure)],
  );
  const hasLanes =
    view.chart.kind === 'stacks'
      ? bars.named
      : view.chart.kind === 'curves' && view.chart.x === undefined;
  const tools = (
    <>
      <Progress study={study} />
      <Select
        label="Open a point"
        options={[[-1, 'Open a point…'], ...outline.names.entries()]}
        value={open}
        onChange={(point) => void state.open(point)}
      />
      <Menu title="More">
        <button
          type="button"
          onClick={() => void save(study, study === state.swept ? toLink(setup.value) : undefined)}
        >
          Save study (JSON)
        </button>
        <button type="button" onClick={() => download('sweep.csv', findings.csv(), 'text/csv')}>
          Save sweep (CSV)
        </button>
        <button
          type="button"
          onClick={() => void copy('methods paragraph', findings.methods(view.measure))}
        >
          Copy the study’s methods
        </button>
        <button type="button" onClick={() => void copy('command', command(study, setup.value))}>
          Copy caplab command
        </button>
      </Menu>
    </>
  );
  return (
    <div
      class={found.isStale ? 'sweep stale' : 'sweep'}
      data-testid="sweep"
      data-state={stage}
      data-kept={!state.keeper.isBusy.value}
      style={{ '--bars': hasLanes ? bars.bars.length : 0 }}
    >
      <Card
        title={name ? `Study: ${name}` : `Sweep: ${bars.axis}`}
        tools={tools}
        caption={caption(found, view)}
      >
        {alarms(state, study, found).map((text) => (
          <Alert key={text} failure={failure(text)} />
        ))}
        {study === state.recorded && (
          <p class="hint" data-testid="intake">
            {intake(study, outline.names.length)}
          </p>
        )}
        {view.controls}
        <Plot
          figures={figures}
          chart={view.chart}
          label={view.label}
          onPick={(point) => void state.open(point)}
        />
        <p class="lead" data-testid="best">
          {stage !== 'done' && verdict && 'So far: '}
          {verdict}
        </p>
        {stage === 'done' && (
          <p class="hint" data-testid="advice">
            {findings.advice(view.measure)}
          </p>
        )}
        {study === state.swept && (
          <Search
            key={JSON.stringify(view.measure)}
            {...{ study, setup, variation }}
            measure={view.measure}
          />
        )}
      </Card>
    </div>
  );
}

function Progress({ study }: { study: Study }): JSX.Element | null {
  const [[done, all], stage] = [study.count.value, study.state.value];
  if (stage === 'done') return null;
  return (
    <>
      <span class="hint">
        {done} of {all}
      </span>
      {stage === 'running' && (
        <progress aria-label="Progress of the sweep" value={study.progress.value} />
      )}
      <button
        type="button"
        class="quiet"
        onClick={() => (stage === 'running' ? study.stop() : study.resume())}
      >
        {stage === 'running' ? 'Stop' : 'Stopped: go on'}
      </button>
    </>
  );
}

const savedName = (study: Study): string =>
  `${fileName(study.record.value.name || 'sweep')}.study.json`;

async function save(study: Study, link?: string): Promise<void> {
  try {
    const file = await toFile(study, link);
    download(savedName(study) + (file.type.endsWith('gzip') ? '.gz' : ''), file, file.type);
  } catch (thrown) {
    notice.value = failureOf(thrown);
  }
}

/** What the command cannot tell from the files alone comes from the saved study. */
function command(study: Study, { simulation, settings, variation }: Setup): string {
  const { roster, grouped, conditions } = study.record.value;
  if (roster.rows.length === 0 && variation) return sweepCommand(simulation, settings, variation);
  const isEdited =
    roster.rows.some((row) => row.typed || !row.print || row.role === 'unused') ||
    roster.parameters.some(({ name, found, removed }) => removed || name !== found);
  if (isEdited || roster.list !== undefined || conditions.columns)
    return studyCommand(savedName(study));
  return fileSweepCommand(
    roster.rows.map(({ name }) => name),
    { group: grouped, ...conditions.reading, ...conditions.settings },
  );
}
