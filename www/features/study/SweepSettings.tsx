// Setting up a sweep over a simulator's parameter.
import type { ReadonlySignal, Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Drawer } from '../../components/Drawer';
import { Field, NumberField, SelectField, TextEntry } from '../../components/fields';
import { systemNamed, type Simulation, type Variation } from '../../engine/wasm';

interface Props {
  simulation: ReadonlySignal<Simulation>;
  variation: Signal<Variation | undefined>;
}

/**
 * The values with decimal points, and commas between them. A comma is decimal where it can be, as in the box of a
 * slider: in `0,5`, `0,2; 0,4` and `0,1:0,9:0,1`, but not in `0,1,2`, `0, 5` or `0,0.5`.
 */
function listed(text: string, isFractional: boolean): string {
  const items = text.split(/\s*;\s*|,\s+|(?<=\d)\s+(?=[-\d])/);
  const isNumber = (part: string): boolean => /^-?\d+(,\d+)?$/.test(part.trim());
  const hasCommas = isFractional && items.every((item) => item.split(':').every(isNumber));
  return items.map((item) => (hasCommas ? item.replaceAll(',', '.') : item)).join(', ');
}

export function SweepSettings({ simulation, variation: chosen }: Props): JSX.Element {
  const variation = chosen.value;
  const system = systemNamed(simulation.value.system);
  const parameters = system?.parameters ?? [];
  const swept = parameters.find(({ name }) => name === variation?.vary);
  const isFractional = swept?.control.kind === 'number' && swept.control.step < 1;
  return (
    <Drawer
      name="sweep"
      title="Sweep"
      state={swept?.label ?? 'off'}
      inUse={variation !== undefined}
    >
      <SelectField
        label="Vary"
        help="Run the analysis for many values of one parameter"
        options={[
          ['', 'nothing'],
          ...parameters.map(({ name, label }): [string, string] => [name, label]),
        ]}
        value={variation?.vary ?? ''}
        onChange={(vary) => (chosen.value = vary ? { vary, seeds: variation?.seeds } : undefined)}
      />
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
                (chosen.value = { ...variation, values: listed(text, isFractional) || undefined })
              }
            />
          </Field>
          <NumberField
            label="Seeds"
            help="Runs for each value. The bar is their mean, and the whisker their range"
            placeholder="1"
            value={variation.seeds}
            onChange={(seeds) => (chosen.value = { ...variation, seeds })}
          />
        </>
      )}
    </Drawer>
  );
}
