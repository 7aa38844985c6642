// Setting up a sweep: over a simulator's parameter, or over the chosen files.
import type { JSX } from 'preact';
import type { Lab } from '../../app/lab';
import type { Sweeper } from './state';
import { Drawer } from '../../components/Drawer';
import { Field, NumberField, Segmented, Select, TextEntry } from '../../components/fields';
import { counted } from '../../components/format';

export function SweepSettings({ lab }: { lab: Lab }): JSX.Element {
  const variation = lab.variation.value;
  const system = lab.systems.find(({ name }) => name === lab.simulation.value.system);
  const parameters = system?.parameters ?? [];
  const swept = parameters.find(({ name }) => name === variation?.vary);
  return (
    <Drawer
      name="sweep"
      title="Sweep"
      state={swept?.label ?? 'off'}
      inUse={variation !== undefined}
    >
      <Field label="Vary" help="Run the analysis for many values of one parameter">
        <Select
          label="Vary"
          options={[
            ['', 'nothing'],
            ...parameters.map(({ name, label }): [string, string] => [name, label]),
          ]}
          value={variation?.vary ?? ''}
          onChange={(vary) =>
            (lab.variation.value = vary ? { vary, seeds: variation?.seeds } : undefined)
          }
        />
      </Field>
      {variation && (
        <>
          <Field
            label="Values"
            help="A list such as 0.1,0.5,0.9, or from:to:step such as 0.1:1.2:0.1"
          >
            <TextEntry
              label="Values"
              placeholder={swept?.control.kind === 'number' ? 'usual, or from:to:step' : 'all'}
              value={variation.values}
              onCommit={(text) =>
                (lab.variation.value = { ...variation, values: text || undefined })
              }
            />
          </Field>
          <NumberField
            label="Seeds"
            help="Runs for each value. The bar is their mean, and the whisker their range"
            placeholder="1"
            value={variation.seeds}
            onChange={(seeds) => (lab.variation.value = { ...variation, seeds })}
          />
        </>
      )}
    </Drawer>
  );
}

export function FileSweep({ lab, sweeper }: { lab: Lab; sweeper: Sweeper }): JSX.Element | null {
  const apart = sweeper.files.value.length;
  const count = apart || lab.chosen.value.length;
  if (count < 2) return null;
  return (
    <div class="panel several">
      <div class="field">
        <span>{counted(count, 'file')}</span>
        <Segmented
          label="Several files"
          options={[
            [false, 'One recording'],
            [true, 'A bar for each'],
          ]}
          value={apart > 0}
          onChange={(chosen) => sweeper.separate(chosen)}
        />
      </div>
    </div>
  );
}
