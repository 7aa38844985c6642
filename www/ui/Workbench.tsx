import type { JSX } from 'preact';
import type { Lanes } from '../lanes';
import type { Lab, Mode } from '../state';
import type { Sweeper } from '../sweeper';
import { AnalysisSettings } from './AnalysisSettings';
import { DataPanel } from './DataPanel';
import { Details } from './Details';
import { Segmented, Switch } from './fields';
import { Headline } from './Headline';
import { NeuralSettings } from './NeuralSettings';
import { SimulatePanel } from './SimulatePanel';
import { SweepCard } from './SweepCard';
import { FileSweep, SweepSettings } from './SweepSettings';
import { TaskSettings } from './TaskSettings';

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
