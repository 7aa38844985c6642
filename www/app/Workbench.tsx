import type { JSX } from 'preact';
import type { Lanes } from '../engine/scheduler';
import type { Lab, Mode } from './lab';
import type { Sweeper } from '../features/study/state';
import { AnalysisSettings } from '../features/settings/AnalysisSettings';
import { DataPanel } from '../features/data/DataPanel';
import { Details } from '../features/result/Details';
import { Segmented, Switch } from '../components/fields';
import { Headline } from '../features/result/Headline';
import { NeuralSettings } from '../features/data/NeuralSettings';
import { SimulatePanel } from '../features/simulate/SimulatePanel';
import { SweepCard } from '../features/study/SweepCard';
import { FileSweep, SweepSettings } from '../features/study/SweepSettings';
import { TaskSettings } from '../features/settings/TaskSettings';

export function Workbench({
  lab,
  lanes,
  sweeper,
}: {
  lab: Lab;
  lanes: Lanes;
  sweeper: Sweeper;
}): JSX.Element {
  const mode = lab.mode.value;
  return (
    <main class="workbench">
      <Headline {...{ lab, lanes }}>
        <SweepCard sweeper={sweeper} />
      </Headline>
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
        {mode === 'simulate' && <SimulatePanel lab={lab} />}
        <div hidden={mode !== 'data'}>
          <FileSweep {...{ lab, sweeper }} />
          <DataPanel lab={lab} />
        </div>
        <div class="temporal">
          <Switch
            label="Time-varying capacity (TIPC)"
            help="Also search targets that wax and wane at any frequency"
            value={lab.settings.value.temporal ?? false}
            onChange={(on) => lab.adjust({ temporal: on || undefined })}
          />
        </div>
        {mode === 'simulate' && <SweepSettings lab={lab} />}
        <TaskSettings lab={lab} />
        <AnalysisSettings lab={lab} />
        {mode === 'data' && <NeuralSettings lab={lab} />}
      </aside>
      <Details lab={lab} />
    </main>
  );
}
