import type { JSX } from 'preact';
import type { Lab, Mode } from '../state';
import { AnalysisSettings } from './AnalysisSettings';
import { DataPanel } from './DataPanel';
import { Details } from './Details';
import { DropTarget } from './DropTarget';
import { Segmented } from './fields';
import { Headline } from './Headline';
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
        <AnalysisSettings lab={lab} />
      </aside>
      <Details lab={lab} />
      <DropTarget lab={lab} />
    </main>
  );
}
