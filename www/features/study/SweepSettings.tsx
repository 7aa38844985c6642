// Setting up a sweep over one or two of a simulator's parameters.
import type { ReadonlySignal, Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Drawer } from '../../components/Drawer';
import { Field, NumberField, SelectField, TextEntry, type Doubt } from '../../components/fields';
import { parametersOf } from '../../engine/setup';
import type { Parameter, Simulation, Variation } from '../../engine/wasm';
import type { StudyState } from './state';

interface Props {
  simulation: ReadonlySignal<Simulation>;
  variation: Signal<Variation | undefined>;
  state: StudyState;
}

/**
 * The values with decimal points, and commas between them. A comma is decimal where it can be, as in the box of a
 * slider: in `0,5`, `0,2; 0,4` and `0,1:0,9:0,1`, but not in `1,2`, `0,1,2`, `0, 5` or `0,0.5`.
 */
function listed(text: string, isFractional: boolean): string {
  if (/^-?[1-9]\d*,[1-9]\d*$/.test(text)) return text.replace(',', ', ');
  const items = text.split(/\s*;\s*|,\s+|(?<=\d)\s+(?=[-\d])/);
  const isNumber = (part: string): boolean => /^-?\d+(,\d+)?$/.test(part.trim());
  const hasCommas = isFractional && items.every((item) => item.split(':').every(isNumber));
  return items.map((item) => (hasCommas ? item.replaceAll(',', '.') : item)).join(', ');
}

function Values({
  label,
  swept,
  value,
  onChange,
}: {
  label: string;
  swept?: Parameter;
  value?: string;
  onChange: (values?: string) => void;
}): JSX.Element {
  const control = swept?.control.kind === 'number' ? swept.control : undefined;
  const isFractional = !!control && control.step < 1;
  const check = (text: string): Doubt | undefined => {
    const second = /^0,([1-9]\d*)$/.exec(text)?.[1];
    if (!isFractional || !(Number(second) <= control.slider[1])) return undefined;
    return {
      message: 'Is this one value, or two?',
      answers: ['.', ', '].map((mark) => text.replace(',', mark)),
    };
  };
  return (
    <Field label={label} help="A list such as 0.1,0.5,0.9, or from:to:step such as 0.1:1.2:0.1">
      <TextEntry
        label={label}
        placeholder={swept?.control.kind === 'number' ? 'usual, or from:to:step' : 'all'}
        value={value}
        check={check}
        onCommit={(text) => onChange(listed(text, isFractional) || undefined)}
      />
    </Field>
  );
}

export function SweepSettings({ simulation, variation: chosen, state }: Props): JSX.Element {
  const variation = chosen.value;
  const parameters = parametersOf(
    simulation.value.system,
    simulation.value.parameters.model,
  ).filter(({ control }) => control.kind !== 'text');
  const [swept, second] = [variation?.vary, variation?.across].map((wanted) =>
    parameters.find(({ name }) => name === wanted),
  );
  const options = (besides?: Parameter): [string, string][] => [
    ['', 'nothing'],
    ...parameters
      .filter((other) => other !== besides)
      .map(({ name, label }): [string, string] => [name, label]),
  ];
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
        options={options(second)}
        value={variation?.vary ?? ''}
        onChange={(vary) =>
          (chosen.value = vary ? { ...variation, vary, values: undefined } : undefined)
        }
      />
      {variation && (
        <>
          <Values
            label="Values"
            swept={swept}
            value={variation.values}
            onChange={(values) => (chosen.value = { ...variation, values })}
          />
          <SelectField
            label="Across"
            help="A second parameter, for a heat map"
            options={options(swept)}
            value={variation.across ?? ''}
            onChange={(across) =>
              (chosen.value = {
                ...variation,
                across: across || undefined,
                across_values: undefined,
              })
            }
          />
          {second && (
            <Values
              label="Its values"
              swept={second}
              value={variation.across_values}
              onChange={(values) => (chosen.value = { ...variation, across_values: values })}
            />
          )}
          <NumberField
            label="Seeds"
            whole
            help="Runs for each value. The bar is their mean, and the whisker their range"
            placeholder="1"
            value={variation.seeds}
            onChange={(seeds) => (chosen.value = { ...variation, seeds })}
          />
          <Field label="Keep as" help="A sweep with a name stays among the studies">
            <TextEntry
              label="Keep as"
              placeholder="a name"
              value={state.swept.record.value.name}
              onCommit={(name) => state.rename(state.swept, name)}
            />
          </Field>
        </>
      )}
    </Drawer>
  );
}
