// Many buttons that are one stop for Tab. The arrow keys move among them.
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Roving<Holder> {
  ref: RefObject<Holder | null>;
  onKeyDown: (event: KeyboardEvent) => void;
  onFocusIn: () => void;
}

const CHOSEN = '[aria-pressed=true], [aria-selected=true], [aria-current=true] button';

const stopIn = (row?: Element): HTMLElement | null | undefined =>
  row?.querySelector<HTMLElement>(CHOSEN) ?? row?.querySelector('button');

/** Left and right go from button to button, and up and down from one child of the holder to the next. */
export function useRoving<Holder extends HTMLElement>(): Roving<Holder> {
  const ref = useRef<Holder>(null);
  const buttons = (): HTMLButtonElement[] => [...(ref.current?.querySelectorAll('button') ?? [])];
  const mark = (): void => {
    const all = buttons();
    const stop =
      all.find((one) => one === document.activeElement) ??
      all.find((one) => one.matches(CHOSEN)) ??
      all[0];
    for (const button of all) button.tabIndex = button === stop ? 0 : -1;
  };
  useLayoutEffect(mark);
  const onKeyDown = (event: KeyboardEvent): void => {
    const [all, rows] = [buttons(), [...(ref.current?.children ?? [])]];
    const at = all.findIndex((button) => button === event.target);
    const row = rows.findIndex((one) => one.contains(event.target as Node));
    const moves: Record<string, HTMLElement | null | undefined> = {
      ArrowLeft: all.at(at - 1),
      ArrowRight: all[(at + 1) % all.length],
      ArrowUp: stopIn(rows[row - 1]),
      ArrowDown: stopIn(rows[row + 1]),
      Home: all[0],
      End: all.at(-1),
    };
    const next = event.altKey || event.metaKey ? undefined : moves[event.key];
    if (!next) return;
    event.preventDefault();
    next.focus();
  };
  return { ref, onKeyDown, onFocusIn: mark };
}
