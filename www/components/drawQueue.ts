// Draws a few charts at a time, in short tasks, so that the page stays responsive.

interface Pending {
  draw: () => void;
  /** When it first had to wait, and when it last changed. */
  since: number;
  changed: number;
}

/** Milliseconds that a chart out of sight waits at least, and at most while results keep coming. */
const WAIT = 150;
const LONGEST = 1500;
/** Milliseconds after which a task starts no further chart. */
const TASK = 12;

const waiting = new Map<Element, Pending>();
let timer: ReturnType<typeof setTimeout> | undefined;
let frameAsked = false;

function due(frame: Element, { since, changed }: Pending): number {
  const { top, bottom } = frame.getBoundingClientRect();
  const distance = Math.max(top - innerHeight, -bottom);
  if (distance < 0) return since;
  return Math.min(changed + WAIT + Math.min(distance, 3000) / 5, since + LONGEST);
}

function wake(delay: number): void {
  clearTimeout(timer);
  timer = setTimeout(work, delay);
}

function work(): void {
  const start = performance.now();
  const order = [...waiting].map(([frame, pending]) => ({
    frame,
    pending,
    at: due(frame, pending),
  }));
  for (const { frame, pending, at } of order.sort((a, b) => a.at - b.at)) {
    // Set before drawing, so that a chart that fails does not hold up the others.
    wake(at - performance.now());
    if (at > start) return;
    waiting.delete(frame);
    if (frame.isConnected) pending.draw();
    if (performance.now() > start + TASK) return;
  }
}

/** Replaces whatever was still to be drawn in this frame. The nearest to view go first. */
export function queue(frame: Element, draw: () => void): void {
  const changed = performance.now();
  waiting.set(frame, { draw, since: waiting.get(frame)?.since ?? changed, changed });
  // Charts in view then change in the same frame as the numbers beside them.
  if (frameAsked) return;
  frameAsked = true;
  requestAnimationFrame(() => {
    frameAsked = false;
    work();
  });
}
