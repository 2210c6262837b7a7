// Plain HTTP. The dashboard's files and the health check hold no secret, and so need no token.
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Denial } from './access.js';
import type { PrometheusMetrics } from './prometheus.js';

const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/main.js', ['main.js', 'text/javascript']],
  ['/style.css', ['style.css', 'text/css']],
]);

const HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy':
    "default-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'",
  'x-content-type-options': 'nosniff',
};

const loaded = new Map<string, Buffer>();

function contentsOf(name: string): Buffer {
  if (!loaded.has(name)) {
    const root = dirname(createRequire(import.meta.url).resolve('xlchan/package.json'));
    loaded.set(name, readFileSync(join(root, 'dist/clients/web', name)));
  }
  return loaded.get(name)!;
}

export function staticRoutes(
  check: (request: IncomingMessage) => Denial | undefined,
  metrics: PrometheusMetrics,
): (request: IncomingMessage, response: ServerResponse) => void {
  return (request, response) => {
    const send = (status: number, body: string | Buffer, type = 'text/plain'): void =>
      void response
        .writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` })
        .end(body);
    const denial = check(request);
    if (denial?.status === 403) return send(403, `${denial.reason}\n`);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.setHeader('allow', 'GET, HEAD');
      return send(405, 'only GET and HEAD are served\n');
    }
    const [path] = request.url!.split('?');
    const file = FILES.get(path);
    if (file) return send(200, contentsOf(file[0]), file[1]);
    // A page cannot learn why its WebSocket was refused.
    if (path === '/access')
      return send(200, JSON.stringify({ authorized: !denial }), 'application/json');
    if (path === '/healthz') return send(200, 'ok\n');
    if (path !== '/metrics') return send(404, 'there is no such page\n');
    if (denial) return send(denial.status, `${denial.reason}\n`);
    void metrics.text().then((text) => send(200, text, 'text/plain; version=0.0.4'));
  };
}
