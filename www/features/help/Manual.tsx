// The manual, from the same files as in the repository.
import { Marked } from 'marked';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { help } from '../../components/Defined';
import { Select } from '../../components/fields';
import './help.css';

const TEXTS = import.meta.glob<string>(['../../../README.md', '../../../docs/*.md'], {
  query: '?raw',
  import: 'default',
  eager: true,
});
const PICTURES = import.meta.glob<string>('../../../docs/*.svg', {
  query: '?url',
  import: 'default',
  eager: true,
});

const nameOf = (path: string): string => path.replace(/^.*\/|\.md$/g, '');

const PAGES = new Map(Object.entries(TEXTS).map(([path, text]) => [nameOf(path), text]));

const anchor = (term: string): string =>
  term
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

const marked = new Marked({
  renderer: {
    heading({ depth, text, tokens }) {
      const term = this.parser.parseInline(tokens);
      return depth === 1 ? '' : `<h4 id="term-${anchor(text)}" tabindex="-1">${term}</h4>`;
    },
    // The rest of the repository is not part of the page.
    link({ href, tokens }) {
      const [path = ''] = href.split('#');
      return !path || href.startsWith('https:') || PAGES.has(nameOf(path))
        ? false
        : this.parser.parseInline(tokens);
    },
    // The README's picture is of the page itself, and is left out.
    image({ href, text }) {
      const url = PICTURES[`../../../docs/${nameOf(href)}`];
      return url ? Object.assign(new Image(), { src: url, alt: text }).outerHTML : '';
    },
  },
});

/** The address holds the workbench's set-up, so a link within the manual leaves it alone. */
function follow(event: MouseEvent, present: string): void {
  const target = (event.target as Element).closest('a')?.getAttribute('href');
  if (!target || target.startsWith('https:')) return;
  event.preventDefault();
  const [path = '', term] = decodeURIComponent(target).split('#');
  const page = nameOf(path) || present;
  help.value = { topic: page === 'glossary' ? 'Glossary' : 'Manual', page, term };
}

export default function Manual(): JSX.Element {
  const { topic, term, page = topic === 'Glossary' ? 'glossary' : 'README' } = help.value ?? {};
  const html = useMemo(() => marked.parse(PAGES.get(page) ?? '', { async: false }), [page]);
  const text = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const heading = document.getElementById(`term-${term ?? ''}`);
    text.current?.scrollTo(0, 0);
    heading?.scrollIntoView();
    heading?.focus();
  }, [help.value]);
  return (
    <>
      {topic === 'Manual' && (
        <Select
          label="Page of the manual"
          options={[...PAGES].map(([name, source]) => [
            name,
            /^# (.*)/.exec(source)?.[1]?.replaceAll('`', '') ?? name,
          ])}
          value={page}
          onChange={(chosen) => (help.value = { topic, page: chosen })}
        />
      )}
      <div
        ref={text}
        class="prose manual"
        tabIndex={0}
        onClick={(event) => follow(event, page)}
        dangerouslySetInnerHTML={{ __html: html }}
      />
    </>
  );
}
