// Lays the features out, and hands each what it needs of the others.
import type { JSX } from 'preact';
import { Segmented } from '../components/fields';
import { Provisional } from '../components/PlotMenu';
import type { Settings } from '../engine/wasm';
import { DataPanel } from '../features/data/DataPanel';
import { Offer } from '../features/data/Offer';
import { Replay } from '../features/data/Replay';
import { Trace } from '../features/data/Trace';
import { Computes, Limits, Trust } from '../features/result/answers';
import { Comparison } from '../features/result/Comparison';
import { isCurable, type Cures } from '../features/result/Findings';
import { Headline } from '../features/result/Headline';
import { Progress } from '../features/result/Progress';
import { Referee } from '../features/result/Referee';
import { Share } from '../features/result/Share';
import { Task } from '../features/result/Task';
import { NoBreakdown, ScoresView } from '../features/scores/ScoresView';
import { AnalysisSettings } from '../features/settings/AnalysisSettings';
import type { Editor } from '../features/settings/editor';
import { InForce } from '../features/settings/InForce';
import { TaskSettings } from '../features/settings/TaskSettings';
import { TemporalSwitch } from '../features/settings/TemporalSwitch';
import { Running } from '../features/simulate/Running';
import { SimulatePanel } from '../features/simulate/SimulatePanel';
import { Shelved } from '../features/study/Shelved';
import { StudyPanel } from '../features/study/StudyPanel';
import { SweepCard } from '../features/study/SweepCard';
import { SweepSettings } from '../features/study/SweepSettings';
import type { Lab, Mode } from './lab';
import { Questions } from './Questions';

interface Props {
  lab: Lab;
}

export function Workbench({ lab }: Props): JSX.Element {
  const { display, scheduler, simulate, data, study } = lab;
  const [result, read] = [display.result.value, data.read.value];
  const cures: Cures = {
    recording: read?.source,
    onCure: (change) => lab.amend('settings', change, true),
    onUnblank: () => lab.amend('spikes', { blank: 0 }),
  };
  const tools = (
    <>
      <Progress display={display} onRun={() => lab.run()} />
      <Share
        {...{ display, scheduler }}
        setup={simulate.setup}
        onCompare={(file) => void lab.pinReport(file)}
      />
    </>
  );
  const inForce = result && (
    <InForce
      result={result}
      onRemove={
        isCurable(result, read?.source) ? (part, change) => lab.amend(part, change) : undefined
      }
    />
  );
  const above = (
    <>
      {lab.mode.value === 'data' && <Offer data={data} />}
      {lab.mode.value === 'data' ? (
        <Replay data={data} />
      ) : (
        <Running simulation={simulate.simulation} onOwn={() => lab.setMode('data')} />
      )}
      <SweepCard state={study} setup={simulate.setup} variation={simulate.variation} />
    </>
  );
  const hasOnlyScores = lab.scores.refusal.value !== undefined;
  return (
    <main class="workbench">
      {hasOnlyScores ? (
        <NoBreakdown state={lab.scores}>{above}</NoBreakdown>
      ) : (
        <Headline {...{ display, tools, inForce }} {...cures}>
          {above}
        </Headline>
      )}
      <Controls lab={lab} />
      <div class="details">
        <Details {...{ lab, cures }} />
      </div>
    </main>
  );
}

function Details({ lab, cures }: Props & { cures: Cures }): JSX.Element {
  const { display, data } = lab;
  const result = display.result.value;
  const preview = lab.mode.value === 'data' ? data.read.value?.preview : undefined;
  const scores = <ScoresView state={lab.scores} preview={preview} />;
  const trace = preview && <Trace data={data} />;
  if (lab.scores.refusal.value) {
    return (
      <>
        {trace}
        {scores}
      </>
    );
  }
  if (!result) return <>{trace}</>;
  const adjust = isCurable(result, cures.recording)
    ? (change: Settings) => cures.onCure(change)
    : undefined;
  return (
    <Provisional.Provider value={!result.final}>
      <Comparison {...{ display, result }} />
      <Questions
        question={lab.question}
        answers={{
          compute: (
            <>
              <Computes {...result} />
              <Referee
                result={result}
                source={result.origin === cures.recording?.id ? cures.recording : undefined}
                simulation={lab.simulate.simulation.value}
                scheduler={lab.scheduler}
                onPin={(other) => display.pin(lab.store.results.add(other).id)}
              />
            </>
          ),
          limits: <Limits {...result} adjust={adjust} />,
          score: (
            <>
              <Task {...result} />
              {scores}
            </>
          ),
          trust: (
            <>
              {trace}
              <Trust {...result} />
            </>
          ),
        }}
      />
    </Provisional.Provider>
  );
}

function Controls({ lab }: Props): JSX.Element {
  const { display, simulate, data, study } = lab;
  const mode = lab.mode.value;
  const attempt = (work: () => Promise<unknown>): void => void lab.attempt(work);
  const editor: Editor = { settings: lab.settings.value, adjust: (change) => lab.adjust(change) };
  return (
    <aside class="controls" aria-label="Set-up">
      <Segmented<Mode>
        label="Source"
        class="tabs"
        options={[
          ['simulate', 'Simulate'],
          ['data', 'Your data'],
        ]}
        value={mode}
        onChange={(chosen) => lab.setMode(chosen)}
      />
      {mode === 'simulate' && <SimulatePanel simulate={simulate} />}
      <div hidden={mode !== 'data'}>
        <StudyPanel
          state={study}
          chosen={data.chosen.value.source.files}
          attempt={attempt}
          onRecording={(files) => lab.openRecording(files, true)}
        />
        <DataPanel
          data={data}
          onFiles={(files) => lab.open(files)}
          onStudy={(files) => attempt(() => study.offer(files, 'wanted'))}
          onExample={(example) => void lab.openExample(example)}
        />
      </div>
      <TemporalSwitch {...editor} />
      {mode === 'simulate' && (
        <SweepSettings
          simulation={simulate.simulation}
          variation={simulate.variation}
          state={study}
        />
      )}
      <TaskSettings
        {...editor}
        display={display}
        preview={mode === 'data' ? data.inUse.value.preview : undefined}
      />
      <AnalysisSettings {...editor} simulated={mode === 'simulate'} />
      <Shelved state={study} attempt={attempt} />
    </aside>
  );
}
