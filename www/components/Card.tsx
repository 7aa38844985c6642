import type { ComponentChildren, JSX } from 'preact';

interface Props {
  title: string;
  caption?: ComponentChildren;
  /** Controls for this card alone. */
  tools?: ComponentChildren;
  wide?: boolean;
  children: ComponentChildren;
}

export function Card({ title, caption, tools, wide, children }: Props): JSX.Element {
  return (
    <figure class={`card ${wide ? 'wide' : ''}`}>
      <header>
        <h3>{title}</h3>
        {tools}
      </header>
      {children}
      {caption && <figcaption>{caption}</figcaption>}
    </figure>
  );
}

export function Section(props: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <section>
      <h2>{props.title}</h2>
      <div class="cards">{props.children}</div>
    </section>
  );
}
