// Small form controls.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';

interface Choice<T> {
  label: string;
  options: [value: T, text: string][];
  value: T;
  onChange: (value: T) => void;
  class?: string;
}

export function Segmented<T>({ label, options, value, onChange, ...rest }: Choice<T>): JSX.Element {
  return (
    <div class={`segmented ${rest.class ?? ''}`} role="group" aria-label={label}>
      {options.map(([option, text]) => (
        <button
          key={text}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}

/** A `Segmented` beside its label. */
export function SegmentedField<T>({
  help,
  ...choice
}: Omit<Choice<T>, 'class'> & { help?: string }): JSX.Element {
  return (
    <div class="field" title={help}>
      <span>{choice.label}</span>
      <Segmented {...choice} />
    </div>
  );
}

export function Select<T>({ label, options, value, onChange }: Choice<T>): JSX.Element {
  const choose = (index: number): void => {
    const option = options[index];
    if (option) onChange(option[0]);
  };
  return (
    <select
      aria-label={label}
      value={options.findIndex(([option]) => option === value)}
      onChange={(event) => choose(event.currentTarget.selectedIndex)}
    >
      {options.map(([, text], index) => (
        <option key={index} value={index}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function Field(props: {
  label: string;
  help?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="field" title={props.help}>
      <span>{props.label}</span>
      {props.children}
    </label>
  );
}

/** A `Select` beside its label. */
export function SelectField<T>({ help, ...choice }: Choice<T> & { help?: string }): JSX.Element {
  return (
    <Field label={choice.label} help={help}>
      <Select {...choice} />
    </Field>
  );
}

interface Entry {
  label: string;
  value?: string | number;
  placeholder?: string;
  numeric?: boolean;
  onCommit: (text: string) => void;
}

/** Text is committed on Enter or on leaving, and results that arrive meanwhile leave it alone. */
export function TextEntry({
  label,
  value = '',
  placeholder,
  numeric,
  onCommit,
}: Entry): JSX.Element {
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (box.current) box.current.value = String(value);
  }, [String(value)]);
  return (
    <input
      ref={box}
      type="text"
      inputMode={numeric ? 'decimal' : 'text'}
      aria-label={label}
      spellcheck={false}
      placeholder={placeholder}
      onChange={(event) => onCommit(event.currentTarget.value.trim())}
    />
  );
}

/** Not a number becomes NaN, which the engine then refuses in its own words. */
export const toNumber = (text: string): number =>
  Number(
    /^[1-9]\d{0,2}(,\d{3})+$/.test(text) ? text.replaceAll(',', '') : text.replace(',', '.') || NaN,
  );

interface Amount {
  label: string;
  help: string;
  placeholder: string;
  value?: number;
  signed?: boolean;
  onChange: (value?: number) => void;
}

/** A number that may be left empty, for its default. */
export function NumberField({ help, signed, onChange, ...entry }: Amount): JSX.Element {
  return (
    <Field label={entry.label} help={help}>
      <TextEntry
        {...entry}
        numeric={!signed}
        onCommit={(text) => onChange(text ? toNumber(text) : undefined)}
      />
    </Field>
  );
}

export function Switch(props: {
  label: string;
  help?: string;
  value: boolean;
  onChange: (on: boolean) => void;
}): JSX.Element {
  return (
    <label class="switch" title={props.help}>
      <input
        type="checkbox"
        checked={props.value}
        onChange={({ currentTarget: box }) => {
          const { checked } = box;
          // It shows the new state only if that is accepted.
          box.checked = props.value;
          props.onChange(checked);
        }}
      />
      {props.label}
    </label>
  );
}

export interface Range {
  label: string;
  help: string;
  value: number;
  ends: [number, number];
  step: number;
  onChange: (value: number) => void;
}

/** A slider with a box for exact values. A range of more than two decades is logarithmic. */
export function Slider({ label, help, value, ends, step, onChange }: Range): JSX.Element {
  const id = useId();
  const logarithmic = ends[0] >= 1 && ends[1] / ends[0] > 100;
  const position = (at: number): number => (logarithmic ? Math.log10(at) : at);
  const slide = (at: number): void =>
    onChange(logarithmic ? Number((10 ** at).toPrecision(2)) : at);
  return (
    <div class="field slider" title={help}>
      <label for={id}>{label}</label>
      <TextEntry
        label={`${label}, exact value`}
        numeric
        value={value}
        onCommit={(text) => onChange(toNumber(text))}
      />
      <input
        id={id}
        type="range"
        min={position(ends[0])}
        max={position(ends[1])}
        step={logarithmic ? (position(ends[1]) - position(ends[0])) / 46 : step}
        value={position(value)}
        aria-valuetext={String(value)}
        onInput={(event) => slide(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}
