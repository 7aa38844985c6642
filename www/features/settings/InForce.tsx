// The settings that a result was made with, beside it, each with a way to remove it.
import type { JSX } from 'preact';
import type { Result } from '../../engine/result';
import { ROLES } from '../../protocol/roles';
import './settings.css';

/** A saved report spells these out. */
const USUAL: Record<string, unknown> = { method: 'fit', alpha: 0.01, seed: 1, polarity: 'both' };

export type Part = 'settings' | 'reading' | 'spikes';

interface Item {
  text: string;
  details?: string;
  part: Part;
  names: string[];
}

function items({ report: { source, settings }, given = settings }: Result): Item[] {
  const isRole = (name: string): boolean => ROLES.some((role) => role === name);
  const set = (values: object = {}): [string, unknown][] =>
    Object.entries<unknown>({ ...values }).filter(
      ([name, value]) => value !== undefined && value !== USUAL[name],
    );
  const text = ([name, value]: [string, unknown]): string =>
    name.replace('_', ' ') + (value === true ? '' : ` ${String(value)}`);
  const each = (part: Part, values?: object): Item[] =>
    set(values)
      .filter(([name]) => !isRole(name))
      .map((entry) => ({ text: text(entry), part, names: [entry[0]] }));
  const roles = set(given).filter(([name, value]) => isRole(name) && value !== '');
  const columns: Item = {
    text: 'your choice of columns',
    details: roles.map(text).join('; '),
    part: 'settings',
    names: [...ROLES],
  };
  return [
    ...('files' in source
      ? [...each('reading', source.reading), ...each('spikes', source.spikes)]
      : []),
    ...each('settings', given),
    ...(roles.length > 0 ? [columns] : []),
  ];
}

interface Props {
  result: Result;
  /** Absent if the result's files are no longer open. */
  onRemove?: (part: Part, change: Record<string, undefined>) => void;
}

export function InForce({ result, onRemove }: Props): JSX.Element | null {
  const shown = items(result);
  if (shown.length === 0) return null;
  return (
    <ul class="in-force" data-testid="in-force" aria-label="In force">
      {shown.map(({ text, details, part, names }) => (
        <li key={text} title={details}>
          {text}
          {onRemove && (
            <button
              type="button"
              class="quiet"
              aria-label={`Remove ${text}`}
              title="Go back to the default"
              onClick={() =>
                onRemove(part, Object.fromEntries(names.map((name) => [name, undefined])))
              }
            >
              ×
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
