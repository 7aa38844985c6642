import type { JSX } from 'preact';
import { Control } from '../../components/Control';
import { NumberEntry, Select } from '../../components/fields';
import { capitalised } from '../../components/format';
import { ModelEditor } from '../../components/ModelEditor';
import { initialValues, parametersOf } from '../../engine/setup';
import { allSystems, freshSeed, systemNamed, type Parameter } from '../../engine/wasm';
import type { SimulateState } from './state';
import './simulate.css';

/** A newcomer has no need of these. */
const FINER = ['law', 'density', 'inner-noise', 'paired', 'other-start'];

export function SimulatePanel({ simulate }: { simulate: SimulateState }): JSX.Element {
  const { system: name, seed, parameters } = simulate.simulation.value;
  const [system, { model }] = [systemNamed(name), parameters];
  const [all, usual] = [parametersOf(name, model), initialValues(name, model)];
  const finer = all.filter((own) => FINER.includes(own.name));
  const control = (own: Parameter): JSX.Element => (
    <Control
      key={`${name} ${own.name}`}
      {...own}
      value={parameters[own.name]}
      onChange={(value) => simulate.change({ parameters: { [own.name]: value } })}
    />
  );
  return (
    <div class="panel simulator">
      <Select
        label="System"
        options={allSystems().map((option) => [option.name, capitalised(option.title)])}
        value={name}
        onChange={(chosen) => simulate.change({ system: chosen })}
      />
      {model === undefined && <p class="equation">{system?.equation}</p>}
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
      {model !== undefined && (
        <ModelEditor
          model={String(model)}
          onChange={(text, afresh) => simulate.edit(text, afresh)}
        />
      )}
      {all.filter((own) => !finer.includes(own)).map(control)}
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
      <details
        class="finer"
        open={finer.some((own) => parameters[own.name] !== usual[own.name]) || undefined}
      >
        <summary>Input law and further options</summary>
        <div>{finer.map(control)}</div>
      </details>
    </div>
  );
}
