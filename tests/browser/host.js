import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

const TYPES = { html: 'text/html', js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };

/** The barest static host, which does not know WebAssembly's type and allows no HTTP caching. */
export async function host(folder) {
  const asked = [];
  const server = createServer((request, reply) => {
    const path =
      new URL(request.url, 'http://host').pathname.replace('/deep/down/', '') || 'index.html';
    asked.push(path);
    try {
      const headers = {
        'content-type': TYPES[path.split('.').pop()] ?? 'text/plain',
        'cache-control': 'no-store',
        'access-control-allow-origin': '*',
      };
      const body = readFileSync(join(folder, path));
      reply.writeHead(200, headers).end(body);
    } catch {
      reply.writeHead(404).end();
    }
  });
  await new Promise((ready) => server.listen(0, '127.0.0.1', ready));
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { address: `http://127.0.0.1:${server.address().port}/deep/down/`, asked, stop };
}
