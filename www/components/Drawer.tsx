import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

interface Props {
  name: string;
  title: string;
  /** What is set, in a word or two. */
  state: string;
  inUse: boolean;
  children: ComponentChildren;
}

/** Settings that stay out of sight until they are asked for or in use. */
export function Drawer({ name, title, state, inUse, children }: Props): JSX.Element {
  const drawer = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (inUse && drawer.current) drawer.current.open = true;
  }, [inUse, state]);
  return (
    <details class={`settings ${name}`} ref={drawer}>
      <summary>
        {title} <span class="hint">{state}</span>
      </summary>
      <div class="panel">{children}</div>
    </details>
  );
}
