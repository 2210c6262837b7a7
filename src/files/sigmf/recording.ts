// A link's samples and their SigMF description. docs/xlchan.sigmf-ext.md defines the keys.
import { distinct } from '../../errors.js';
import { applyNarrowband, pilotsOf, transmittedSymbols } from '../../signal/link/block.js';
import { linkSettings } from '../../signal/link/settings.js';
import type { LinkOptions, LinkSettings } from '../../signal/link/types.js';
import type { Frame, StreamInfo } from '../../stream/types.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { type Capture, type Description, SigmfWriter } from './containers.js';

export interface SampleOptions extends Pick<LinkOptions, 'modulation' | 'symbols' | 'pilots'> {
  readonly linkSeed?: number;
  /** Only these, in this order. */
  readonly antennas?: readonly number[];
  /** What the users sent, instead of what the antennas received. */
  readonly transmitted?: boolean;
}

export function sigmfWriter(
  files: readonly OutputFile[],
  { info, frames }: ExportContents,
  options: SampleOptions,
): FrameWriter {
  const recording = new Recording(info, options);
  const writer = new SigmfWriter(files, frames * recording.frameBytes);
  return {
    write: (frame) => writer.append(recording.add(frame)),
    finish: () => writer.finish(recording.describe()),
  };
}

class Recording {
  readonly frameBytes: number;
  private readonly settings: LinkSettings;
  private readonly antennas: number[] | undefined;
  private readonly channels: number;
  private readonly pilots: Float32Array;
  /** One for each stretch of consecutive frames. */
  private readonly captures: Capture[] = [];
  private samples = 0;
  private next = NaN;

  constructor(
    private readonly info: StreamInfo,
    private readonly options: SampleOptions,
  ) {
    const { modulation, symbols, pilots, linkSeed, transmitted } = options;
    this.settings = linkSettings({ modulation, symbols, pilots, seed: linkSeed }, info);
    const listed = distinct('antenna', options.antennas ?? [], info.antennas);
    this.antennas = listed && [...listed];
    this.channels = info.subcarriers * (transmitted ? info.users : (listed?.size ?? info.antennas));
    this.pilots = pilotsOf(info.users, this.settings.pilots, info.subcarriers);
    this.frameBytes = 8 * this.channels * this.frameSamples;
  }

  private get frameSamples(): number {
    return this.settings.pilots + this.settings.symbols;
  }

  /** The frame's pilots and then its symbols, with the channels of each sample side by side. */
  add(frame: Frame): Float32Array {
    const { channels, settings, antennas } = this;
    if (frame.index !== this.next) {
      this.captures.push({
        sampleStart: this.samples,
        frameIndex: frame.index,
        globalIndex: BigInt(frame.index) * BigInt(this.frameSamples),
      });
    }
    this.next = frame.index + 1;
    this.samples += this.frameSamples;
    const out = new Float32Array(this.frameBytes / 4);
    let at = 0;
    for (const [part, x] of [
      ['pilots', this.pilots],
      ['data', transmittedSymbols(frame, settings).x],
    ] as const) {
      const rows = this.options.transmitted
        ? x
        : applyNarrowband(frame, x, { noise: { seed: settings.seed, part }, antennas });
      const length = rows.length / channels;
      for (let column = 0; column < length; column += 2) {
        for (let from = column; from < rows.length; from += length) {
          out[at++] = rows[from];
          out[at++] = rows[from + 1];
        }
      }
    }
    return out;
  }

  /** The metadata, once every frame has been added. */
  describe(): Description {
    const { info, settings } = this;
    const { transmitted } = this.options;
    const text =
      `Emulated samples, a channel for each ${transmitted ? 'user' : 'antenna'}. ` +
      `Each frame has ${settings.pilots} pilots and then ${settings.symbols} ${settings.modulation} symbols.`;
    const own = {
      'xlchan:signal': transmitted ? 'transmitted' : 'received',
      'xlchan:modulation': settings.modulation,
      'xlchan:pilots': settings.pilots,
      'xlchan:symbols': settings.symbols,
      'xlchan:seed': settings.seed,
      'xlchan:users': info.users,
      'xlchan:subcarriers': info.subcarriers,
      'xlchan:antennas': this.antennas,
      'xlchan:noise_variance': info.noiseVariance,
      'xlchan:scenario': info.scenario,
    };
    const sampleRate = this.frameSamples / info.stepSeconds;
    const carrierHz = info.scenario?.carrierHz;
    return { channels: this.channels, sampleRate, carrierHz, text, own, captures: this.captures };
  }
}
