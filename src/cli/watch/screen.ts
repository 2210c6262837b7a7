import { decibels } from '../../signal/waveform/input-power.js';
import type { Client, ConnectionState } from '../../../clients/typescript/index.js';
import { COMBINERS, perCombiner } from '../../receiver/types.js';
import type { DeliveredFrame } from '../../wire/frame.js';
import { describeWait } from '../../wire/status.js';
import type { ChannelEvent } from '../../models/world.js';
import { dimensions, printable } from '../terminal.js';
import { eventLine, userSinr } from './lines.js';

const REDRAW_MS = 100;
const MAX_EVENTS = 100;
/** The table of users takes this many columns, and the events go beside it if there is room. */
const TABLE_WIDTH = 44;
const EVENTS_WIDTH = 34;
const DB_PER_BAR = 3;

/** The newest frame and the latest events, redrawn in place on a terminal. */
export class WatchScreen {
  private frame: DeliveredFrame | undefined;
  private events: ChannelEvent[] = [];
  private dropped = 0;
  private connection: ConnectionState = 'connected';
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS);

  constructor(private readonly client: Client) {
    client.connection$.subscribe((state) => (this.connection = state));
    process.stdout.write('\x1b[2J');
  }

  show(frame: DeliveredFrame): void {
    this.frame = frame;
    this.dropped += frame.dropped;
    if (frame.events.length > 0) this.events = [...this.events, ...frame.events].slice(-MAX_EVENTS);
  }

  close(): void {
    clearInterval(this.timer);
    this.draw();
  }

  private draw(): void {
    const width = process.stdout.columns || 80;
    const height = Math.max(8, (process.stdout.rows || 24) - 4);
    const beside = width >= 2 * TABLE_WIDTH + EVENTS_WIDTH / 2;
    const users = this.userRows(beside ? height : height - 3);
    const events = this.events.slice(beside ? -height : users.length - height).map(eventLine);
    const body = beside
      ? Array.from(
          { length: Math.max(users.length, events.length) },
          (_, i) => (users[i] ?? '').padEnd(TABLE_WIDTH) + (events[i] ?? ''),
        )
      : [...users, ...events];
    const lines = [...this.heading(), '', ...body].map(
      (line) => `${printable(line).slice(0, width - 1)}\x1b[K\n`,
    );
    process.stdout.write(`\x1b[H${lines.join('')}\x1b[J`);
  }

  private heading(): string[] {
    const { frame, client } = this;
    const { status, info } = client;
    let state = `${status.pace}, ${Math.round(status.framesPerSecond)} frames/s`;
    if (status.behind) state += `, ${status.lagSeconds.toFixed(1)} s behind`;
    if (status.framesPerSecond === 0) state = describeWait(status) ?? state;
    if (status.paused || status.ended) state = status.ended ? 'ended' : 'paused';
    if (this.connection === 'reconnecting') state = 'the connection is lost; trying again';
    const dropped = this.dropped > 0 ? `, ${this.dropped} dropped` : '';
    const se = frame && COMBINERS.map((combiner) => frame.se![combiner].toFixed(1)).join(' / ');
    return [
      `${dimensions(info)}, ${state}${dropped}`,
      frame
        ? `frame ${frame.index}, ${frame.time.toFixed(3)} s, ${frame.clusters} clusters, sum SE ${se} bit/s/Hz`
        : '',
    ];
  }

  private userRows(height: number): string[] {
    if (!this.frame) return [];
    const { users, userIds } = this.frame;
    const sinr = perCombiner((combiner) => userSinr(this.frame!, combiner));
    const cells = (first: string, rest: string[]): string =>
      first.padStart(4) + rest.map((cell) => cell.padStart(7)).join('');
    const shown = users < height ? users : height - 2;
    const rows = Array.from({ length: shown }, (_, k) => {
      const bars = Math.round((10 * Math.log10(sinr.mmse[k])) / DB_PER_BAR);
      const values = COMBINERS.map((combiner) => decibels(sinr[combiner][k]));
      return `${cells(String(userIds?.[k] ?? k), values)}  ${'█'.repeat(Math.max(0, Math.min(15, bars)))}`;
    });
    if (shown < users) rows.push(`and ${users - shown} more; choose with --users`);
    return [`${cells('user', ['MRC', 'ZF', 'MMSE'])}  SINR in dB`, ...rows];
  }
}
