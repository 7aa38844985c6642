import type { ComponentChildren, JSX, Ref } from 'preact';

interface Props {
  title: string;
  caption?: ComponentChildren;
  /** Controls for this card alone. */
  tools?: ComponentChildren;
  wide?: boolean;
  elementRef?: Ref<HTMLElement>;
  children: ComponentChildren;
}

export function Card({ title, caption, tools, wide, elementRef, children }: Props): JSX.Element {
  return (
    <figure class={`card ${wide ? 'wide' : ''}`} ref={elementRef}>
      <header>
        <h3>{title}</h3>
        {tools}
      </header>
      {children}
      {caption && <figcaption>{caption}</figcaption>}
    </figure>
  );
}

/** The title of a `quiet` one is seen only if another section comes before it. */
export function Section(props: {
  title: string;
  quiet?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={props.quiet ? 'untitled' : undefined}>
      <h2>{props.title}</h2>
      <div class="cards">{props.children}</div>
    </section>
  );
}
