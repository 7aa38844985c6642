// A canvas that the engine draws on, with tooltips.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Chart, Figures, Hit } from '../pkg/engine';

interface Props {
  figures: Figures;
  chart: Chart;
  label: string;
  onTerm?: (term: number) => void;
}

/** Charts are laid out for 16-pixel text, and grow with the page's text on a projector. */
const zoom = (): number => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;

export function Plot({ figures, chart, label, onTerm }: Props): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const hits = useRef<Hit[]>([]);
  const [pointed, setPointed] = useState<{ hit: Hit; x: number; y: number; flip: boolean }>();

  useEffect(() => {
    const element = canvas.current;
    const frame = element?.parentElement;
    if (!element || !frame) return;
    const draw = (): void => {
      const { width, height } = frame.getBoundingClientRect();
      if (width < 100) return;
      element.width = Math.floor(width * devicePixelRatio);
      element.height = Math.floor(height * devicePixelRatio);
      // Stretching by even a fraction of a pixel would blur it.
      element.style.width = `${element.width / devicePixelRatio}px`;
      element.style.height = `${element.height / devicePixelRatio}px`;
      hits.current = figures.draw(element, chart, devicePixelRatio * zoom());
    };
    // Observing draws once at the start, and again when the size or the screen's density changes.
    // Charts out of sight wait their turn, and are skipped while results follow one another.
    let later: ReturnType<typeof setTimeout> | undefined;
    const observer = new ResizeObserver(() => {
      clearTimeout(later);
      const { top, bottom } = frame.getBoundingClientRect();
      const distance = Math.max(top - innerHeight, -bottom);
      if (distance < 0) draw();
      else later = setTimeout(draw, 150 + Math.min(distance, 3000) / 5);
    });
    observer.observe(frame);
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    density.onchange = draw;
    setPointed(undefined);
    return () => {
      clearTimeout(later);
      observer.disconnect();
      density.onchange = null;
    };
  }, [figures, JSON.stringify(chart)]);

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
    const term = point(event)?.term;
    if (term !== undefined) onTerm?.(term);
  };
  return (
    <div class={`plot ${chart.kind}`}>
      <canvas
        ref={canvas}
        role="img"
        aria-label={label}
        style={{ cursor: pointed?.hit.term === undefined ? 'default' : 'pointer' }}
        onPointerMove={point}
        onPointerLeave={() => setPointed(undefined)}
        onClick={choose}
      />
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
