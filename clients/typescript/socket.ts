/** The server could not be reached, turned the client away, or closed the connection. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';

  constructor(
    message: string,
    /** Trying again cannot help. */
    readonly permanent = false,
  ) {
    super(message);
  }
}

/** What a browser's WebSocket and that of `ws` have in common. */
export interface Socket {
  binaryType: string;
  readonly readyState: number;
  onmessage: ((event: { data: unknown }) => void) | null;
  onerror: ((event: { message?: string }) => void) | null;
  onclose: ((event: { code: number; reason: string }) => void) | null;
  send(data: Uint8Array): void;
  close(code?: number): void;
}

/** The `readyState` of a socket that can send. */
export const OPEN = 1;

/** The most that protobuf can hold. At a scenario's limits, a delivery passes 1 GiB. */
const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

/** Takes `ws://`, `wss://`, `http://`, `https://` or a bare `host:port`. */
export function socketUrl(address: string): URL {
  const text = address.includes('://') ? address.replace(/^http/i, 'ws') : `ws://${address}`;
  const url = /^wss?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url)
    throw new TypeError(`${JSON.stringify(address)} is not an address such as ws://127.0.0.1:7420`);
  url.hash = '';
  return url;
}

/** Starts to connect. `onDenial` hears why the server refused, which only Node can tell. */
export async function openSocket(
  url: URL,
  onDenial: (error: ConnectionError) => void,
): Promise<Socket> {
  if (typeof process === 'undefined' || !process.versions?.node) {
    const { WebSocket } = globalThis as unknown as { WebSocket: new (url: string) => Socket };
    return Object.assign(new WebSocket(url.href), { binaryType: 'arraybuffer' });
  }
  const { WebSocket } = await import('ws');
  const socket = new WebSocket(url, { maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false });
  socket.on('unexpected-response', (_, response) => {
    const { statusCode = 0 } = response;
    let body = '';
    response.on('data', (chunk: Buffer) => (body = (body + chunk.toString()).slice(0, 200)));
    response.on('close', () => {
      const reason = body.replace(/\p{C}+/gu, ' ').trim();
      onDenial(
        new ConnectionError(
          `${url.origin} refused the connection (HTTP ${statusCode}): ${reason}`,
          statusCode < 500,
        ),
      );
    });
  });
  return socket as unknown as Socket;
}
