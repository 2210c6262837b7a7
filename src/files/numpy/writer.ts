import { type ArraySpec, byteSize } from '../arrays/array-spec.js';
import { allConstants, allSeries, channelSeries, scenarioText } from '../arrays/exported-arrays.js';
import { BufferedWriter } from '../buffered-writer.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { DESCRIPTORS, npyHeader } from './header.js';
import { ZipLayout } from './zip-layout.js';

export function npzWriter([file]: OutputFile[], contents: ExportContents): FrameWriter {
  const zip = new ZipLayout(file);
  const member = (name: string, header: Buffer, bytes: number): BufferedWriter => {
    const section = zip.add(`${name}.npy`, header.length + bytes);
    section.append(header);
    return section;
  };
  const array = (spec: ArraySpec): BufferedWriter =>
    member(spec.name, npyHeader(DESCRIPTORS[spec.element], spec.shape), byteSize(spec));

  const text = Uint32Array.from(scenarioText(contents), (character) => character.codePointAt(0)!);
  member('scenario', npyHeader(`<U${text.length}`, []), text.byteLength).append(text);
  for (const constant of allConstants(contents)) array(constant).append(constant.values);
  const growing = allSeries(contents).map((series) => ({ series, section: array(series) }));
  return {
    write(frame) {
      for (const { series, section } of growing) section.append(series.slice(frame));
    },
    finish: () => zip.finish(),
  };
}

/** H alone. */
export function npyWriter([file]: OutputFile[], contents: ExportContents): FrameWriter {
  const { element, shape, slice } = channelSeries(contents);
  const section = new BufferedWriter(file);
  section.append(npyHeader(DESCRIPTORS[element], shape));
  return { write: (frame) => section.append(slice(frame)), finish: () => section.flush() };
}
