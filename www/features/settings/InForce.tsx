// The settings that change the result, beside it, each with a way to remove it.
import type { JSX } from 'preact';
import type { Settings } from '../../engine/wasm';
import { ROLES } from '../../protocol/roles';
import type { Editor } from './editor';
import './settings.css';

/** A saved report spells these out. */
const USUAL: Settings = { method: 'fit', alpha: 0.01, seed: 1 };

export function InForce({ settings, adjust }: Editor): JSX.Element | null {
  const given = Object.keys(settings) as (keyof Settings)[];
  const roles = given.filter((name) => ROLES.some((role) => role === name));
  const others = given.filter(
    (name) => !roles.includes(name) && name !== 'task' && settings[name] !== USUAL[name],
  );
  const items = others.map((name): [string, string[]] => {
    const value = settings[name] === true ? '' : ` ${String(settings[name])}`;
    return [name.replace('_', ' ') + value, [name]];
  });
  if (roles.length > 0) items.push(['your choice of columns', roles]);
  if (items.length === 0) return null;
  return (
    <ul class="in-force" data-testid="in-force" aria-label="In force">
      {items.map(([text, names]) => (
        <li key={text}>
          {text}
          <button
            type="button"
            class="quiet"
            aria-label="Undo"
            title={`Go back from ${text} to the default`}
            onClick={() => adjust(Object.fromEntries(names.map((name) => [name, undefined])))}
          >
            ×
          </button>
        </li>
      ))}
    </ul>
  );
}
