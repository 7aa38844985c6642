// The controls of a lesson's figure.
import type { JSX } from 'preact';
import { Segmented, SegmentedField, Slider, type Range } from '../../components/fields';

export function Views<Name extends string>(props: {
  names: readonly Name[];
  value: Name;
  onChange: (name: Name) => void;
}): JSX.Element {
  return (
    <Segmented
      class="views"
      label="Part of the figure"
      options={props.names.map((name) => [name, name])}
      value={props.value}
      onChange={props.onChange}
    />
  );
}

/** A slider that keeps a typed value within its ends. */
export function Knob({ onChange, ...range }: Omit<Range, 'help'>): JSX.Element {
  const [low, high] = range.ends;
  const keep = (value: number): void => {
    const within = Math.min(high, Math.max(low, range.step >= 1 ? Math.round(value) : value));
    if (!Number.isNaN(within)) onChange(within);
  };
  return <Slider {...range} help={`From ${low} to ${high}`} onChange={keep} />;
}

/** NARMA10's two input ranges. */
export function RangeChoice(props: {
  value: boolean;
  onChange: (symmetric: boolean) => void;
}): JSX.Element {
  return (
    <SegmentedField
      label="Input u"
      options={[
        [false, 'from 0 to σ'],
        [true, 'from −σ to σ'],
      ]}
      {...props}
    />
  );
}
