// A SigMF recording is samples and their description: two files, or the same two in a tar archive.
import { createHash } from 'node:crypto';
import { basename, extname } from 'node:path';
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { version } from '../../version.js';
import { BufferedWriter } from '../buffered-writer.js';
import type { OutputFile } from '../output-file.js';
import { pairOf } from './names.js';

export const TAR_BLOCK = 512;

/** docs/xlchan.sigmf-ext.md defines it. */
const EXTENSION = { name: 'xlchan', version: '1.1.0', optional: true };

/** SigMF's schema has no room for a value outside these, so our extension holds it instead. */
const CORE_RANGES = { sample_rate: [1, 1e12], frequency: [0, 1e12] };

function inHertz(name: keyof typeof CORE_RANGES, value: number | undefined): object {
  if (value === undefined) return {};
  const [least, most] = CORE_RANGES[name];
  return { [`${value >= least && value <= most ? 'core' : 'xlchan'}:${name}`]: value };
}

/** A global index may be too large for a float64, and JSON.stringify takes no bigint. */
function jsonOf(document: object): string {
  return JSON.stringify(document, undefined, 2).replace(/("core:global_index": )"(\d+)"/g, '$1$2');
}

/** Samples without a gap. */
export interface Capture {
  readonly sampleStart: number;
  readonly frameIndex: number;
  /** The number of its first sample in the whole stream, which the recording may hold parts of. */
  readonly globalIndex?: bigint;
}

export interface Description {
  readonly channels: number;
  readonly sampleRate: number;
  readonly carrierHz: number | undefined;
  readonly text: string;
  /** The global keys of our own extension. */
  readonly own: Readonly<Record<string, unknown>>;
  readonly captures: readonly Capture[];
}

export class SigmfWriter {
  private readonly hash = createHash('sha512');
  private readonly section: BufferedWriter;

  /** `files` is a pair, or one archive. */
  constructor(
    private readonly files: readonly OutputFile[],
    private readonly dataBytes: number,
  ) {
    this.section = new BufferedWriter(files[0]);
    if (files.length === 1) this.beginMember(0, dataBytes);
  }

  /** Complex64, with the channels of each sample side by side. */
  append(samples: Float32Array): void {
    this.hash.update(samples);
    this.section.append(samples);
  }

  finish(description: Description): void {
    const { files, section } = this;
    const text = this.metadata(description);
    if (files.length === 1) {
      this.endMember(this.dataBytes);
      this.beginMember(1, text.length);
      section.append(text);
      this.endMember(text.length);
      section.append(new Uint8Array(2 * TAR_BLOCK));
    } else files[1].writeAt(0, text);
    section.flush();
  }

  private metadata(description: Description): Buffer {
    const { channels, sampleRate, carrierHz, text, own } = description;
    const global = {
      'core:datatype': 'cf32_le',
      'core:version': '1.2.0',
      'core:num_channels': channels,
      ...inHertz('sample_rate', sampleRate),
      'core:sha512': this.hash.digest('hex'),
      'core:recorder': `xlchan ${version}`,
      'core:description': text,
      'core:extensions': [EXTENSION],
      ...own,
    };
    const captures = description.captures.map(({ sampleStart, globalIndex, frameIndex }) => ({
      'core:sample_start': sampleStart,
      'core:global_index': globalIndex?.toString(),
      ...inHertz('frequency', carrierHz),
      'xlchan:frame_index': frameIndex,
    }));
    return Buffer.from(`${jsonOf({ global, captures, annotations: [] })}\n`);
  }

  private beginMember(which: 0 | 1, size: number): void {
    const name = basename(this.files[0].path, extname(this.files[0].path));
    const path = pairOf(`${name}/${name}.sigmf`)[which];
    const header = new Header({
      path,
      size,
      type: 'File',
      mode: 0o644,
      uid: 0,
      gid: 0,
      mtime: new Date(0),
    });
    header.encode();
    if (header.needPax) this.section.append(new Pax({ path, size }).encode());
    this.section.append(header.block!);
  }

  private endMember(size: number): void {
    this.section.append(new Uint8Array((TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK));
  }
}
