// The manual's glossary.
import { Marked } from 'marked';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import source from '../../../docs/glossary.md?raw';
import './help.css';

const anchor = (term: string): string =>
  term
    .toLowerCase()
    .replace(/[^\p{L}\p{N} -]/gu, '')
    .replaceAll(' ', '-');

const html = new Marked({
  renderer: {
    heading({ depth, text, tokens }) {
      const term = this.parser.parseInline(tokens);
      return depth === 1 ? '' : `<h4 id="term-${anchor(text)}" tabindex="-1">${term}</h4>`;
    },
    // The rest of the manual is not part of the page.
    link({ href, tokens }) {
      return /^(#|https:)/.test(href) ? false : this.parser.parseInline(tokens);
    },
  },
}).parse(source, { async: false });

function turnTo(term: string): void {
  const heading = document.getElementById(`term-${term}`);
  heading?.scrollIntoView();
  heading?.focus();
}

/** The address holds the workbench's set-up, so a link to a term leaves it alone. */
function follow(event: MouseEvent): void {
  const target = (event.target as Element).closest('a')?.getAttribute('href');
  if (!target?.startsWith('#')) return;
  event.preventDefault();
  turnTo(decodeURIComponent(target.slice(1)));
}

export default function Glossary({ term }: { term?: string }): JSX.Element {
  useEffect(() => {
    if (term) turnTo(term);
  }, [term]);
  return (
    <div class="prose" tabIndex={0} onClick={follow} dangerouslySetInnerHTML={{ __html: html }} />
  );
}
