// Small form controls.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { readings } from './numbers';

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

/** Why a text was not taken, and the texts that it may stand for. */
export interface Doubt {
  message: string;
  answers?: string[];
}

interface Entry {
  label: string;
  value?: string | number;
  placeholder?: string;
  numeric?: boolean;
  check?: (text: string) => Doubt | undefined;
  onCommit: (text: string) => void;
}

/** Text is committed on Enter or on leaving, and results that arrive meanwhile leave it alone. */
export function TextEntry({
  label,
  value = '',
  placeholder,
  numeric,
  check,
  onCommit,
}: Entry): JSX.Element {
  const box = useRef<HTMLInputElement>(null);
  const [doubt, setDoubt] = useState<Doubt>();
  const show = (text: string, found?: Doubt): void => {
    if (box.current) box.current.value = text;
    box.current?.setCustomValidity(found?.message ?? '');
    setDoubt(found);
  };
  const commit = (text: string, found?: Doubt): void => {
    show(text, found);
    if (!found) onCommit(text);
  };
  useLayoutEffect(() => show(String(value)), [String(value)]);
  return (
    <>
      <input
        ref={box}
        type="text"
        inputMode={numeric ? 'decimal' : 'text'}
        aria-label={label}
        spellcheck={false}
        placeholder={placeholder}
        onChange={({ currentTarget: { value: text } }) => commit(text.trim(), check?.(text.trim()))}
      />
      {doubt && (
        <span class="doubt" role="alert">
          {doubt.message}
          {doubt.answers?.map((answer) => (
            <button key={answer} type="button" class="button" onClick={() => commit(answer)}>
              {answer}
            </button>
          ))}
        </span>
      )}
    </>
  );
}

interface Amount {
  label: string;
  /** What an empty box stands for. Without one, a number is needed. */
  placeholder?: string;
  value?: number;
  signed?: boolean;
  whole?: boolean;
  onChange: (value?: number) => void;
}

/** Only a number that has one reading is passed on. */
export function NumberEntry({ signed, whole, onChange, ...entry }: Amount): JSX.Element {
  const check = (text: string): Doubt | undefined => {
    const found = readings(text, whole);
    if (found.length > 1)
      return {
        message: `“${text}” can be read in two ways. Which do you mean?`,
        answers: found.map(String),
      };
    if (found.length === 1 || (!text && entry.placeholder)) return undefined;
    return {
      message: `This was not taken. Give ${whole ? 'a whole number' : 'a number, such as 0.5'}.`,
    };
  };
  return (
    <TextEntry
      {...entry}
      numeric={!signed}
      check={check}
      onCommit={(text) => onChange(readings(text, whole)[0])}
    />
  );
}

export function NumberField({ help, ...entry }: Amount & { help?: string }): JSX.Element {
  return (
    <Field label={entry.label} help={help}>
      <NumberEntry {...entry} />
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
      <NumberEntry
        label={`${label}, exact value`}
        signed={ends[0] < 0}
        whole={Number.isInteger(step) && Number.isInteger(value)}
        value={value}
        onChange={(exact = value) => onChange(exact)}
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
