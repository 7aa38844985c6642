// The control for one of a simulator's parameters.
import type { JSX } from 'preact';
import type { Parameter, Value } from '../engine/wasm';
import { SegmentedField, SelectField, Slider, Switch } from './fields';

interface Props extends Parameter {
  value?: Value;
  onChange: (value: Value) => void;
}

export function Control({ label, help, control, value, onChange }: Props): JSX.Element | null {
  if (control.kind === 'text') return null;
  if (control.kind === 'number')
    return (
      <Slider
        {...{ label, help, onChange }}
        value={Number(value)}
        ends={control.slider}
        step={control.step}
      />
    );
  if (control.kind === 'switch')
    return <Switch {...{ label, help, onChange }} value={value === true} />;
  const options = control.options.map((option): [string, string] => [
    option,
    option.replace('-', ' '),
  ]);
  const choice = { label, help, options, value: String(value), onChange };
  return options.length <= 3 ? <SegmentedField {...choice} /> : <SelectField {...choice} />;
}
