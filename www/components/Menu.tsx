import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface Props {
  title: ComponentChildren;
  label?: string;
  class?: string;
  children: ComponentChildren;
}

/** Links or buttons that drop down. A choice, a click elsewhere, Tab or Escape closes it. */
export function Menu({ title, label, children, ...rest }: Props): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  const [open, setOpen] = useState(false);
  const close = (): void => {
    if (!menu.current?.open) return;
    if (menu.current.contains(document.activeElement))
      menu.current.querySelector('summary')?.focus();
    menu.current.open = false;
  };
  useEffect(() => {
    const elsewhere = ({ target }: Event): void => {
      if (!menu.current?.contains(target as Node)) close();
    };
    if (open) addEventListener('click', elsewhere);
    return () => removeEventListener('click', elsewhere);
  }, [open]);
  return (
    <details
      class={`menu ${rest.class ?? ''}`}
      ref={menu}
      onKeyDown={({ key }) => key === 'Escape' && close()}
      onFocusOut={({ currentTarget: own, relatedTarget: next }) => {
        // In Safari a click on a button gives the focus to whatever lies around it.
        if (next instanceof Node && !own.contains(next) && !next.contains(own)) own.open = false;
      }}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary aria-label={label} title={label}>
        {title}
      </summary>
      <div onClickCapture={close}>{children}</div>
    </details>
  );
}
