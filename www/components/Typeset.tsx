// A formula, from TeX. This module is large, so the first view does without it.
import katex from 'katex';
import 'katex/dist/katex.min.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

export function Typeset({ tex, displayMode }: { tex: string; displayMode: boolean }): JSX.Element {
  const place = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (place.current)
      katex.render(tex, place.current, { displayMode, strict: false, throwOnError: false });
  }, [tex, displayMode]);
  return <span ref={place} class={displayMode ? 'formula' : undefined} />;
}
