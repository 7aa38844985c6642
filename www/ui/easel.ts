// Draws one chart at a time, each in a task of its own, so that the page stays responsive.

interface Sitting {
  due: number;
  draw: () => void;
}

/** Milliseconds that a chart out of sight waits at least, and at most while results keep coming. */
const WAIT = 150;
const LONGEST = 1500;

const waiting = new Map<Element, Sitting & { since: number }>();
let timer: ReturnType<typeof setTimeout> | undefined;

function next(): [Element, Sitting] | undefined {
  return [...waiting].sort(([, a], [, b]) => a.due - b.due)[0];
}

function plan(): void {
  clearTimeout(timer);
  const [frame, sitting] = next() ?? [];
  if (!frame || !sitting) return;
  const draw = (): void => {
    waiting.delete(frame);
    plan();
    if (frame.isConnected) sitting.draw();
  };
  timer = setTimeout(draw, sitting.due - performance.now());
}

/** Replaces whatever was still to be drawn in this frame. The nearest to view go first. */
export function queue(frame: Element, draw: () => void): void {
  const [now, { top, bottom }] = [performance.now(), frame.getBoundingClientRect()];
  const distance = Math.max(top - innerHeight, -bottom);
  const since = waiting.get(frame)?.since ?? now;
  const due =
    distance < 0 ? since : Math.min(now + WAIT + Math.min(distance, 3000) / 5, since + LONGEST);
  waiting.set(frame, { due, since, draw });
  plan();
}
