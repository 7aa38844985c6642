import type { JSX } from 'preact';
import {
  NumberEntry,
  SegmentedField,
  Select,
  SelectField,
  Slider,
  Switch,
} from '../../components/fields';
import { capitalised } from '../../components/format';
import { allSystems, freshSeed, systemNamed, type Parameter, type Value } from '../../engine/wasm';
import type { SimulateState } from './state';
import './simulate.css';

export function SimulatePanel({ simulate }: { simulate: SimulateState }): JSX.Element {
  const { system: name, seed, parameters } = simulate.simulation.value;
  const system = systemNamed(name);
  return (
    <div class="panel simulator">
      <Select
        label="System"
        options={allSystems().map((option) => [option.name, capitalised(option.title)])}
        value={name}
        onChange={(chosen) => simulate.change({ system: chosen })}
      />
      <p class="equation">{system?.equation}</p>
      <p class="hint">
        {system?.about}{' '}
        <button
          type="button"
          class="quiet"
          title="Back to this system’s usual parameters and settings"
          onClick={() => simulate.reset()}
        >
          Reset
        </button>
      </p>
      {system && system.presets.length > 0 && (
        <div class="presets" role="group" aria-label="Examples">
          {system.presets.map(({ label, numbers }) => (
            <button
              key={label}
              type="button"
              aria-pressed={numbers.every(([key, value]) => parameters[key] === value)}
              onClick={() => simulate.change({ parameters: Object.fromEntries(numbers) })}
            >
              {label}
            </button>
          ))}
        </div>
      )}
      {system?.parameters.map((parameter) => (
        <Control
          key={`${name} ${parameter.name}`}
          parameter={parameter}
          value={parameters[parameter.name]}
          onChange={(value) => simulate.change({ parameters: { [parameter.name]: value } })}
        />
      ))}
      <div class="field seed">
        <span>Seed</span>
        <button type="button" class="quiet" onClick={() => simulate.change({ seed: freshSeed() })}>
          Draw another
        </button>
        <NumberEntry
          label="Seed"
          whole
          value={seed}
          onChange={(typed) => simulate.change({ seed: typed })}
        />
      </div>
    </div>
  );
}

interface ControlProps {
  parameter: Parameter;
  value?: Value;
  onChange: (value: Value) => void;
}

function Control({
  parameter: { label, help, control },
  value,
  onChange,
}: ControlProps): JSX.Element {
  if (control.kind === 'number') {
    return (
      <Slider
        {...{ label, help, onChange }}
        value={Number(value)}
        ends={control.slider}
        step={control.step}
      />
    );
  }
  if (control.kind === 'switch')
    return <Switch {...{ label, help, onChange }} value={value === true} />;
  const options = control.options.map((option): [string, string] => [
    option,
    option.replace('-', ' '),
  ]);
  const choice = { label, help, options, value: String(value), onChange };
  return options.length <= 3 ? <SegmentedField {...choice} /> : <SelectField {...choice} />;
}
