// The controls of a lesson's figure.
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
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
export function Knob({ onChange, value, ...range }: Omit<Range, 'help'>): JSX.Element {
  const [low, high] = range.ends;
  // The box is rewritten only when its value changes, so a refused one is passed through it once.
  const [refused, setRefused] = useState<number>();
  useLayoutEffect(() => setRefused(undefined), [refused]);
  // A link may hold any value.
  useLayoutEffect(() => {
    if (value < low || value > high) keep(value);
  }, [value]);
  const keep = (typed: number): void => {
    const within = Math.min(high, Math.max(low, range.step >= 1 ? Math.round(typed) : typed));
    if (within !== typed) setRefused(typed);
    if (!Number.isNaN(within)) onChange(within);
  };
  return (
    <Slider {...range} value={refused ?? value} help={`From ${low} to ${high}`} onChange={keep} />
  );
}

/** NARMA10's two input ranges. */
export function RangeChoice(props: {
  label: string;
  value: boolean;
  onChange: (symmetric: boolean) => void;
}): JSX.Element {
  return (
    <SegmentedField
      options={[
        [false, 'from 0 to σ'],
        [true, 'from −σ to σ'],
      ]}
      {...props}
    />
  );
}
