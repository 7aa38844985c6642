import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface Props {
  title: ComponentChildren;
  label?: string;
  class?: string;
  children: ComponentChildren;
}

/** Links or buttons that drop down. A choice, a click elsewhere or Escape closes it. */
export function Menu({ title, label, children, ...rest }: Props): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  const [open, setOpen] = useState(false);
  useEffect(() => {
    const element = menu.current;
    if (!open || !element) return;
    const listening = new AbortController();
    const summary = element.querySelector('summary');
    const close = (event: Event): void => {
      const escapes = event instanceof KeyboardEvent && event.key === 'Escape';
      const clicks = event.type === 'click' && !summary?.contains(event.target as Node);
      if (!escapes && !clicks) return;
      if (element.contains(document.activeElement)) summary?.focus();
      element.open = false;
    };
    for (const type of ['click', 'keydown']) addEventListener(type, close, listening);
    return () => listening.abort();
  }, [open]);
  return (
    <details
      class={`menu ${rest.class ?? ''}`}
      ref={menu}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary aria-label={label} title={label}>
        {title}
      </summary>
      <div>{children}</div>
    </details>
  );
}
