import { once } from 'node:events';
import { connect as connectTcp, createServer } from 'node:net';
import protobuf from 'protobufjs';
import { onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { connect } from '../../clients/typescript/index.js';
import { serve } from '../../src/index.js';
import { BUSY } from './frames.js';

// Read from proto/ at run time, so these clients share no code with the product's.
const root = new protobuf.Root();
root.resolvePath = (_, target) => `proto/${target}`;
root.loadSync('xlchan/v1/stream.proto');
export const ClientMessage = root.lookupType('ClientMessage');
export const ServerMessage = root.lookupType('ServerMessage');

export const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 5 });

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function startServer(options = {}, scenario = BUSY) {
  const logs = [];
  const server = await serve(scenario, { port: 0, log: (line) => logs.push(line), ...options });
  onTestFinished(() => server.close());
  return Object.assign(server, { logs });
}

export async function startClient(url, options = {}) {
  const client = await connect(url, options);
  onTestFinished(() => client.close());
  return client;
}

/** A bare WebSocket that keeps what it receives, as plain objects. */
export async function rawClient(url, options = {}) {
  const socket = new WebSocket(url, options);
  onTestFinished(() => socket.terminate());
  const messages = [];
  const deliveries = [];
  socket.on('message', (data) => {
    const message = ServerMessage.toObject(ServerMessage.decode(data), {
      longs: Number,
      defaults: true,
      enums: String,
    });
    messages.push(message);
    if (message.delivery) deliveries.push({ ...message.delivery, bytes: data });
  });
  const closed = new Promise((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: String(reason) })),
  );
  await once(socket, 'message');
  socket.on('error', () => undefined);
  let lastId = 0;
  const send = (message) =>
    socket.send(ClientMessage.encode(ClientMessage.fromObject(message)).finish());
  return {
    socket,
    closed,
    messages,
    deliveries,
    hello: messages[0].hello,
    send,
    indices: () => deliveries.map(({ frame }) => frame.index),
    async ask(message) {
      const requestId = ++lastId;
      send({ ...message, requestId });
      return (await until(() => messages.find(({ reply }) => reply?.requestId === requestId)))
        .reply;
    },
  };
}

/** A relay on loopback that can lose a client's messages, and cut its connections. */
export async function startRelay(port) {
  const sockets = new Set();
  const relay = {
    url: '',
    losing: false,
    refusing: false,
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };
  const server = createServer((near) => {
    if (relay.refusing) return near.destroy();
    const far = connectTcp(port, '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => undefined));
    near.on('data', (data) => relay.losing || far.write(data));
    far.pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    relay.cut();
    server.close();
  });
  return Object.assign(relay, { url: `ws://127.0.0.1:${server.address().port}` });
}
