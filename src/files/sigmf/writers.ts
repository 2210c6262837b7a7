import { basename, extname } from 'node:path';
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { BufferedWriter } from '../buffered-writer.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { Recording, type SampleOptions } from './recording.js';

const TAR_BLOCK = 512;

/** The two files of a recording, given the name of either. */
export function pairOf(path: string): [data: string, meta: string] {
  const stem = path.slice(0, -extname(path).length);
  return [`${stem}.sigmf-data`, `${stem}.sigmf-meta`];
}

export function pairWriter(
  [data, meta]: OutputFile[],
  { info }: ExportContents,
  options: SampleOptions,
): FrameWriter {
  const recording = new Recording(info, options);
  const section = new BufferedWriter(data);
  return {
    write: (frame) => section.append(recording.add(frame)),
    finish() {
      section.flush();
      meta.writeAt(0, recording.describe());
    },
  };
}

/** The same two files in a POSIX tar archive. */
export function archiveWriter(
  file: OutputFile,
  { info, frames }: ExportContents,
  options: SampleOptions,
): FrameWriter {
  const recording = new Recording(info, options);
  const section = new BufferedWriter(file);
  const name = basename(file.path, extname(file.path));
  const [data, meta] = pairOf(`${name}/${name}.sigmf`);
  const begin = (path: string, size: number): void => {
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
    if (header.needPax) section.append(new Pax({ path, size }).encode());
    section.append(header.block!);
  };
  const pad = (size: number, blocks = 0): void =>
    section.append(
      new Uint8Array(((TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK) + blocks * TAR_BLOCK),
    );
  begin(data, frames * recording.frameBytes);
  return {
    write: (frame) => section.append(recording.add(frame)),
    finish() {
      pad(frames * recording.frameBytes);
      const text = recording.describe();
      begin(meta, text.length);
      section.append(text);
      pad(text.length, 2);
      section.flush();
    },
  };
}
