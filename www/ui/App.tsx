import type { JSX } from 'preact';
import type { Lab, Mode } from '../state';
import { AnalysisSettings } from './AnalysisSettings';
import { DataPanel } from './DataPanel';
import { Details } from './Details';
import { DropTarget } from './DropTarget';
import { Segmented, Switch } from './fields';
import { Headline } from './Headline';
import { NeuralSettings } from './NeuralSettings';
import { SimulatePanel } from './SimulatePanel';

export function App({ lab }: { lab: Lab }): JSX.Element {
  const mode = lab.mode.value;
  return (
    <main class="workbench">
      <Headline lab={lab} />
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
        <AnalysisSettings lab={lab} />
        {mode === 'data' && <NeuralSettings lab={lab} />}
      </aside>
      <Details lab={lab} />
      <DropTarget lab={lab} />
    </main>
  );
}
