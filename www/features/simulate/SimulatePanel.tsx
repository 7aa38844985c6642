import type { JSX } from 'preact';
import { freshSeed, type Parameter, type Value } from '../../pkg/engine';
import type { Lab } from '../../app/lab';
import {
  Field,
  Segmented,
  Select,
  Slider,
  Switch,
  TextEntry,
  toNumber,
} from '../../components/fields';
import { capitalised } from '../../components/format';

export function SimulatePanel({ lab }: { lab: Lab }): JSX.Element {
  const { system: name, seed, parameters } = lab.simulation.value;
  const system = lab.systems.find((candidate) => candidate.name === name);
  const reset = (): void => {
    const [simulation, settings] = [
      { system: name, seed: 1, parameters: {} },
      { temporal: system?.temporal || undefined },
    ];
    lab.restore({ mode: 'simulate', setup: { simulation, settings } });
    lab.run();
  };
  return (
    <div class="panel">
      <Select
        label="System"
        options={lab.systems.map((option) => [option.name, capitalised(option.title)])}
        value={name}
        onChange={(chosen) => lab.simulate({ system: chosen })}
      />
      <p class="equation">{system?.equation}</p>
      <p class="hint">
        {system?.about}{' '}
        <button
          type="button"
          class="quiet"
          title="Back to this system’s usual parameters and settings"
          onClick={reset}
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
              onClick={() => lab.simulate({ parameters: Object.fromEntries(numbers) })}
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
          onChange={(value) => lab.simulate({ parameters: { [parameter.name]: value } })}
        />
      ))}
      <div class="field seed">
        <span>Seed</span>
        <button type="button" class="quiet" onClick={() => lab.simulate({ seed: freshSeed() })}>
          Draw another
        </button>
        <TextEntry
          label="Seed"
          numeric
          value={seed}
          onCommit={(text) => lab.simulate({ seed: toNumber(text) })}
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
  const choice = { label, options, value: String(value), onChange };
  return options.length <= 3 ? (
    <div class="field" title={help}>
      <span>{label}</span>
      <Segmented {...choice} />
    </div>
  ) : (
    <Field label={label} help={help}>
      <Select {...choice} />
    </Field>
  );
}
