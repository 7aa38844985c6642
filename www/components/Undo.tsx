// Undo for whatever the user does. The page's state is noted before each gesture, so no action has to ask for it.
import { batch, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { isTyping } from './focus';

export interface Moment {
  /** What the user has made. Moments that agree in all of these count as one. */
  made: unknown[];
  restore: () => void;
}

const MOST = 40;
const GESTURES = ['pointerdown', 'keydown', 'click', 'change', 'drop', 'paste', 'hashchange'];

const past = signal<Moment[]>([]);
/** The moments that were undone, for as long as nothing has been done `since`. */
const future = signal<{ moments: Moment[]; since: Moment } | undefined>(undefined);
let present: () => Moment = () => ({ made: [], restore: () => undefined });

const differ = (a: Moment, b: Moment): boolean => a.made.some((part, at) => part !== b.made[at]);

/** Without the present, which the last gesture may have noted. */
function earlier(now: Moment): Moment[] {
  const last = past.value.at(-1);
  return last && !differ(last, now) ? past.value.slice(0, -1) : past.value;
}

function later(now: Moment): Moment[] {
  const undone = future.value;
  return undone && !differ(undone.since, now) ? undone.moments : [];
}

function travel(step: -1 | 1): void {
  const now = present();
  const all = [...earlier(now), now, ...later(now)];
  const place = all.indexOf(now) + step;
  if (!all[place]) return;
  batch(all[place].restore);
  past.value = all.slice(0, place);
  future.value = { moments: all.slice(place + 1), since: present() };
}

export function followGestures(moment: () => Moment): void {
  present = moment;
  const note = ({ target, type }: Event): void => {
    // A slider has moved by the time that it reports a change.
    if (target instanceof HTMLInputElement && target.type === 'range' && !type.endsWith('down'))
      return;
    const now = present();
    past.value = [...earlier(now), now].slice(-MOST);
  };
  for (const type of GESTURES) addEventListener(type, note, { capture: true });
  addEventListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'z' || isTyping(event))
      return;
    event.preventDefault();
    travel(event.shiftKey ? 1 : -1);
  });
}

export function Undo(): JSX.Element {
  const now = present();
  const button = (label: string, step: -1 | 1, keys: string, moments: Moment[]): JSX.Element => (
    <button
      type="button"
      class="quiet"
      title={keys}
      aria-disabled={moments.length === 0}
      onClick={() => travel(step)}
    >
      {label}
    </button>
  );
  return (
    <span class="undo">
      {button('Undo', -1, 'Ctrl+Z', earlier(now))}
      {button('Redo', 1, 'Ctrl+Shift+Z', later(now))}
    </span>
  );
}
