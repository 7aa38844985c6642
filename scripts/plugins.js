// Steps of the page's build.
import { createHash } from 'node:crypto';

/**
 * KaTeX offers each font in three formats, and every browser that runs the page takes the first.
 * @type {import('postcss').Plugin}
 */
export const woff2Only = {
  postcssPlugin: 'woff2-only',
  Once(root) {
    root.walkDecls('src', (source) => {
      source.value = source.value.replace(/,\s*url\([^)]*\)\s*format\("(woff|truetype)"\)/g, '');
    });
  },
};

/**
 * Renames a page that holds everything, and lets its security policy allow just what it holds.
 * @param {string} name
 * @returns {import('vite').Plugin}
 */
export function standalone(name) {
  return {
    name: 'standalone',
    enforce: 'post',
    // Vite would keep a file that a link names apart, even where a script imports it too.
    transformIndexHtml: {
      order: 'pre',
      handler: (html) => html.replace(/<link\s+rel="(preload|icon)"[^>]*>/g, ''),
    },
    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        const page = bundle['index.html'];
        if (page?.type !== 'asset') throw new Error('The build has no index.html.');
        const html = String(page.source);
        /** @param {string} tag */
        const hashes = (tag) =>
          [...html.matchAll(new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, 'gs'))]
            .map(
              ([, content = '']) =>
                `'sha256-${createHash('sha256').update(content).digest('base64')}'`,
            )
            .join(' ');
        const source = html
          .replace("script-src 'self'", `script-src ${hashes('script')}`)
          .replace("style-src 'self'", `style-src ${hashes('style')}`)
          .replace("connect-src 'self'", 'connect-src data:');
        delete bundle['index.html'];
        const apart = Object.keys(bundle).join(', ');
        if (apart) throw new Error(`The single file lacks ${apart}.`);
        this.emitFile({ type: 'asset', fileName: name, source });
      },
    },
  };
}
