// Typeset formulas, written in TeX: m`…` within a sentence, and formula`…` on a line of its own.
import katex from 'katex';
import 'katex/dist/katex.min.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

function Typeset({ tex, displayMode }: { tex: string; displayMode: boolean }): JSX.Element {
  const place = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (place.current) katex.render(tex, place.current, { displayMode });
  }, [tex, displayMode]);
  return <span ref={place} class={displayMode ? 'formula' : undefined} />;
}

export const m = ({ raw }: TemplateStringsArray): JSX.Element => (
  <Typeset tex={raw.join('')} displayMode={false} />
);

export const formula = ({ raw }: TemplateStringsArray): JSX.Element => (
  <Typeset tex={raw.join('')} displayMode />
);
