// A canvas that the engine draws on, with tooltips.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Charts } from '../engine/result';
import type { Hit } from '../engine/wasm';
import { queue } from './drawQueue';
import { PlotMenu } from './PlotMenu';
import { isDark } from './theme';

interface Props<Kind> {
  figures: Charts<Kind>;
  chart: NoInfer<Kind>;
  label: string;
  /** Gets the term or bar that was clicked. */
  onPick?: (item: number) => void;
}

/** Charts are laid out for 16-pixel text, and grow with the page's text on a projector. */
const zoom = (): number => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;

export function Plot<Kind extends { kind: string }>({
  figures,
  chart,
  label,
  onPick,
}: Props<Kind>): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const hits = useRef<Hit[]>([]);
  const [pointed, setPointed] = useState<{ hit: Hit; x: number; y: number; flip: boolean }>();

  useLayoutEffect(() => {
    const element = canvas.current;
    const frame = element?.parentElement;
    if (!element || !frame) return;
    let drawn: string | undefined;
    const draw = (): void => {
      const { width, height } = frame.getBoundingClientRect();
      drawn = String([width, height]);
      if (width < 100) return;
      element.width = Math.floor(width * devicePixelRatio);
      element.height = Math.floor(height * devicePixelRatio);
      // Stretching by even a fraction of a pixel would blur it.
      element.style.width = `${element.width / devicePixelRatio}px`;
      element.style.height = `${element.height / devicePixelRatio}px`;
      const drawing = figures.drawing(chart);
      hits.current = drawing.draw(element, devicePixelRatio * zoom(), isDark.value);
      drawing.free();
    };
    queue(frame, draw);
    // An observer also reports the size that it finds at first, a frame later.
    const observer = new ResizeObserver(() => {
      const { width, height } = frame.getBoundingClientRect();
      if (String([width, height]) !== drawn) queue(frame, draw);
    });
    observer.observe(frame);
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    density.onchange = draw;
    setPointed(undefined);
    return () => {
      observer.disconnect();
      density.onchange = null;
    };
  }, [figures, JSON.stringify(chart), isDark.value]);

  const point = (event: MouseEvent): Hit | undefined => {
    const { offsetX: x, offsetY: y } = event;
    const near = ([low, high]: [number, number], at: number, slack: number): boolean =>
      at / zoom() >= low - slack && at / zoom() <= high + slack;
    const within = (slack: number): Hit | undefined =>
      hits.current.find((hit) => near(hit.x, x, slack) && near(hit.y, y, slack));
    const hit = within(0) ?? within(3);
    setPointed(hit && { hit, x, y, flip: x > (canvas.current?.clientWidth ?? 0) / 2 });
    return hit;
  };
  const choose = (event: MouseEvent): void => {
    const item = point(event)?.item;
    if (item !== undefined) onPick?.(item);
  };
  return (
    <div class={`plot ${chart.kind}`}>
      <canvas
        ref={canvas}
        role="img"
        aria-label={label}
        style={{ cursor: onPick && pointed?.hit.item !== undefined ? 'pointer' : 'default' }}
        onPointerMove={point}
        onPointerLeave={() => setPointed(undefined)}
        onClick={choose}
      />
      <PlotMenu label={label} make={() => figures.drawing(chart)} />
      {pointed && (
        <div
          role="tooltip"
          class={pointed.flip ? 'flip' : ''}
          style={{ left: `${pointed.x}px`, top: `${pointed.y}px` }}
        >
          {pointed.hit.text}
        </div>
      )}
    </div>
  );
}
