import { VitePWA } from 'vite-plugin-pwa';
import { viteSingleFile } from 'vite-plugin-singlefile';
import { defineConfig } from 'vitest/config';
import { standalone, woff2Only } from './scripts/plugins.js';

const tests = {
  maxWorkers: 2,
  testTimeout: 120_000,
  hookTimeout: 60_000,
  expect: { poll: { timeout: 30_000 } },
};

// The oldest browsers that run the page. index.html names the same.
const target = ['chrome111', 'edge111', 'firefox114', 'safari16.4', 'ios16.4'];

// `--mode single` builds the one file that runs from a double-click, beside the site.
export default defineConfig(({ mode }) => {
  const single = mode === 'single';
  const offline = VitePWA({
    disable: single,
    injectRegister: false,
    manifest: false,
    workbox: {
      globPatterns: ['**/*.{html,js,css,wasm,svg,woff2}'],
      // The writer of PDF is large, so it is kept only once it has been used, and the one file never.
      globIgnores: ['**/press_bg*', 'capacity-lab.html'],
      runtimeCaching: [
        {
          urlPattern: /press_bg/,
          handler: 'CacheFirst',
          options: { cacheName: 'press', expiration: { maxEntries: 1 } },
        },
      ],
      maximumFileSizeToCacheInBytes: 10e6,
      inlineWorkboxRuntime: true,
      clientsClaim: true,
      // The host may serve other pages below this one.
      navigateFallback: null,
      ignoreURLParametersMatching: [/./],
    },
  });
  return {
    base: './',
    plugins: single ? [offline, viteSingleFile(), standalone('capacity-lab.html')] : [offline],
    css: { postcss: { plugins: [woff2Only] } },
    build: {
      target,
      modulePreload: { polyfill: false },
      emptyOutDir: !single,
      reportCompressedSize: false,
    },
    test: {
      ...tests,
      projects: [
        { test: { ...tests, name: 'chromium', include: ['tests/browser/*.test.js'] } },
        {
          test: {
            ...tests,
            name: 'firefox',
            include: ['tests/browser/{job,example,offline,study}.test.js'],
            env: { TEST_BROWSER: 'firefox' },
          },
        },
      ],
    },
  };
});
