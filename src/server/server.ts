import { once } from 'node:events';
import { createServer, type Server as HttpServer, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { argument } from '../argument-names.js';
import { InputError, messageOf, wholeNumber } from '../errors.js';
import type { FrameSource, StreamInfo } from '../stream/types.js';
import { CLOSE, MAX_REQUEST_BYTES } from '../wire/request.js';
import { type Pace, PACES, type Status } from '../wire/status.js';
import { accessCheck, type AccessOptions, DEFAULT_HOST, urlHost } from './http/access.js';
import { ExplainingSocket, MAX_PARTS } from './clients/connection.js';
import { Hub, type HubOptions, MAX_CLIENTS } from './hub.js';
import { Recorder } from './recorder.js';
import { staticRoutes } from './http/static-routes.js';

export interface ServerOptions extends AccessOptions {
  /** 7420 by default; 0 takes any free port. */
  readonly port?: number;
  readonly pace?: Pace;
  /** Stream seconds per second at realtime pace. */
  readonly speed?: number;
  /** The first frame. */
  readonly from?: number;
  /** How many lock-step clients to wait for before the first frame; 1 by default. */
  readonly clients?: number;
  /** How long a lock-step client that was cut off keeps its place; 60 by default. */
  readonly graceSeconds?: number;
  /** The bound on each client's queue; 32 MiB by default. */
  readonly queueBytes?: number;
  /** Only lock-step clients may pause, resume, step, seek or set the speed. */
  readonly readOnlyViewers?: boolean;
  /** Start again at a trace's end. */
  readonly loop?: boolean;
  /** An .mcap file to record to. */
  readonly record?: string;
  /** Compresses the recording with zstd. */
  readonly compress?: boolean;
  /** Lets the recording replace an existing file. */
  readonly force?: boolean;
  readonly log?: (line: string) => void;
}

export interface Server {
  /** Such as `ws://127.0.0.1:7420`. */
  readonly url: string;
  readonly port: number;
  readonly info: StreamInfo;
  readonly status: Status;
  /** Settles once the server has stopped, and rejects if a failure stopped it. */
  readonly closed: Promise<void>;
  close(): Promise<void>;
}

export const DEFAULT_PORT = 7420;
const FAREWELL_MS = 500;

export async function serveSource(
  source: FrameSource,
  options: ServerOptions = {},
): Promise<Server> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT } = options;
  wholeNumber('the port', port, 0, 65_535);
  if (options.compress && options.record === undefined)
    throw new InputError(
      `${argument('compress')} is about a recording, so it needs ${argument('record')}`,
    );
  const check = accessCheck(options);
  const settings = hubOptions(options);
  const recorder = options.record === undefined ? undefined : new Recorder(source, settings.log);
  const hub = new Hub(source, settings, recorder);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_REQUEST_BYTES,
    ...MAX_PARTS,
    autoPong: false,
    WebSocket: ExplainingSocket,
  });

  // TCP keep-alive finds a vanished peer. WebSocket pings would also fail one at a breakpoint.
  const http = createServer(
    { keepAlive: true, keepAliveInitialDelay: 10_000 },
    staticRoutes(check, hub.metrics),
  );
  http.maxConnections = 4 * MAX_CLIENTS;
  http.on('upgrade', (request, socket, head) => {
    const full = sockets.clients.size >= MAX_CLIENTS;
    const denial =
      check(request) ??
      (full && { status: 503, reason: `the server already has ${MAX_CLIENTS} clients` });
    const { remoteAddress = 'an unknown address', remotePort } = request.socket;
    const address = `${urlHost(remoteAddress)}:${remotePort}`;
    if (!denial)
      return sockets.handleUpgrade(request, socket, head, (client) => hub.accept(client, address));
    socket.on('error', () => undefined);
    const { status, reason } = denial;
    const headers = `Connection: close\r\nContent-Type: text/plain\r\nContent-Length: ${reason.length}`;
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${reason}`, () =>
      socket.destroy(),
    );
  });
  await listen(http, host, port);
  try {
    await recorder?.open(options.record!, options, hub.status.nextIndex);
  } catch (error) {
    http.close();
    throw error;
  }

  let failure: { error: unknown } | undefined;
  const closed = new Promise((resolve) => http.once('close', resolve)).then(async () => {
    await recorder?.finish();
    if (failure) throw failure.error;
  });
  closed.catch(() => undefined);
  const stop = (code: number, reason: string): void => {
    if (!http.listening) return;
    hub.stop(code, reason);
    http.close();
    http.closeAllConnections();
    setTimeout(() => sockets.clients.forEach((client) => client.terminate()), FAREWELL_MS).unref();
  };
  hub.start((error) => {
    failure = { error };
    stop(CLOSE.serverError, messageOf(error));
  });

  const bound = (http.address() as AddressInfo).port;
  return {
    url: `ws://${urlHost(host)}:${bound}`,
    port: bound,
    info: source.info,
    get status() {
      return hub.status;
    },
    closed,
    close() {
      stop(CLOSE.goingAway, 'the server is shutting down');
      return closed.catch(() => undefined);
    },
  };
}

function hubOptions(options: ServerOptions): HubOptions {
  const {
    pace = 'realtime',
    speed,
    from,
    clients = 1,
    graceSeconds = 60,
    queueBytes = 2 ** 25,
  } = options;
  if (!PACES.includes(pace))
    throw new InputError(`the pace must be one of ${PACES.join(', ')}, not ${pace}`);
  if (pace !== 'lockstep' && options.clients !== undefined) {
    throw new InputError(
      `${argument('clients')} counts lock-step clients, so it needs ${argument('pace', 'lockstep')}`,
    );
  }
  if (!(graceSeconds >= 0 && graceSeconds <= 1e6)) {
    throw new InputError(`the grace period must be from 0 to 1e6 seconds, not ${graceSeconds}`);
  }
  wholeNumber('the number of clients', clients, 1, MAX_CLIENTS);
  wholeNumber('the queue size in bytes', queueBytes, 1, 2 ** 34);
  return {
    pace,
    speed,
    from,
    loop: options.loop,
    clients,
    graceSeconds,
    queueBytes,
    readOnlyViewers: options.readOnlyViewers,
    log: options.log ?? (() => undefined),
  };
}

async function listen(http: HttpServer, host: string, port: number): Promise<void> {
  try {
    await once(http.listen(port, host), 'listening');
  } catch (cause) {
    const advice: Record<string, string> = {
      EADDRINUSE: `the port is in use; choose another with ${argument('port')}`,
      EACCES: 'the port needs privileges; choose one above 1023',
      EADDRNOTAVAIL: 'this machine has no such address',
      ENOTFOUND: 'that name is not known',
    };
    const why = advice[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
    throw new Error(`cannot listen on ${urlHost(host)}:${port}: ${why}`, { cause });
  }
}
