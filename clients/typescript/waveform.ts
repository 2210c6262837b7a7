// A client's signals, as requests.
import {
  checkBlock,
  checkedEnergy,
  checkOptions,
  lengthOf,
  type SampleBlock,
  type WaveformOptions,
} from '../../src/signal/waveform/types.js';
import type { StreamInfo } from '../../src/stream/types.js';
import { floatsOf } from '../../src/wire/bytes.js';
import { arrayToWire } from '../../src/wire/link.js';
import type { pb } from '../../src/wire/schema.js';
import { maxWaveformSamples, waveformOptionsToWire } from '../../src/wire/waveform.js';
import { copyColumns } from './columns.js';
import { uint32 } from './subscribe.js';

export interface LiveWaveformOptions extends WaveformOptions {
  /** Ends the signals of both directions, and begins a new one at the present frame. */
  readonly restart?: boolean;
}

export class Signals {
  latency: number | undefined;
  startIndex: number | undefined;
  /** It starts at random, so that it differs from that of an earlier program in the same place. */
  private serial = Math.floor(Math.random() * 2 ** 48);
  private readonly busy = new Set<boolean>();

  constructor(
    private readonly ask: (request: pb.Propagate.$Properties) => Promise<pb.Propagated>,
  ) {}

  async propagate(
    x: SampleBlock,
    options: LiveWaveformOptions,
    info: StreamInfo,
  ): Promise<SampleBlock> {
    const { downlink = false } = options;
    check(x, options);
    if (this.busy.has(downlink))
      throw new Error('wait for one call of propagate before the next in the same direction');
    this.busy.add(downlink);
    try {
      return await this.inPieces(x, options, mostOutputs(x, options, info), info.stepSeconds);
    } finally {
      this.busy.delete(downlink);
    }
  }

  /** Sends x in as many requests as the server's limits call for, and joins the answers. */
  private async inPieces(
    x: SampleBlock,
    options: LiveWaveformOptions,
    outputs: number,
    stepSeconds: number,
  ): Promise<SampleBlock> {
    const length = lengthOf(x);
    const most = maxWaveformSamples(x.ports, outputs, options.sampleRate * stepSeconds);
    let y: SampleBlock | undefined;
    for (let first = 0; !y || first < length; first += most) {
      const count = Math.min(most, length - first);
      const piece = new Float32Array(2 * x.ports * count);
      copyColumns(x.ports, count, [x.samples, first], [piece, 0]);
      const reply = await this.ask({
        settings: waveformOptionsToWire(options),
        x: arrayToWire(piece, [x.ports, count]),
        restart: !y && (options.restart || (this.latency === undefined && this.busy.size === 1)),
        serial: ++this.serial,
        samplesToFollow: length - first - count,
      });
      [this.latency, this.startIndex] = [reply.latency, Number(reply.startIndex)];
      if (reply.warning) console.warn(`xlchan: ${reply.warning}`);
      const [ports] = reply.y!.shape;
      const samples = floatsOf(reply.y!.data);
      if (count === length) return { ports, samples };
      y ??= { ports, samples: new Float32Array(2 * ports * length) };
      copyColumns(ports, count, [samples, 0], [y.samples, first]);
    }
    return y;
  }
}

/** What the server would find only after it had taken some pieces, or what the wire would change. */
function check(x: SampleBlock, options: WaveformOptions): void {
  checkOptions(options);
  checkBlock(x);
  for (const name of ['users', 'antennas', 'ports'] as const) {
    if (options[name]?.length === 0) throw new TypeError(`${name} cannot be empty; leave it out`);
    for (const id of options[name]?.flat() ?? []) uint32(`each number in ${name}`, id, 0);
  }
  const row = x.samples.length / x.ports;
  for (let port = 0; port < x.ports; port++)
    checkedEnergy(x.samples.subarray(port * row, (port + 1) * row), port);
}

function mostOutputs(x: SampleBlock, options: WaveformOptions, info: StreamInfo): number {
  const { downlink, users, antennas, beams, ports } = options;
  if (downlink) return users?.length ?? info.users;
  return ports?.length ?? (beams ? x.ports : (antennas?.length ?? info.antennas));
}
