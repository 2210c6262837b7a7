import { COMBINERS, perCombiner } from '../../receiver/types.js';
import type { Frame } from '../../stream/types.js';
import type { DeliveredFrame, FrameView } from '../../wire/frame.js';
import { BufferedWriter } from '../buffered-writer.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';

/** A frame without its H, as one line of JSON. What is infinite becomes null. */
export function jsonLine(frame: FrameView & Partial<DeliveredFrame>): string {
  const { index, time, clusters, userIds, sinr, se, rank, conditionNumber, events, dropped } =
    frame;
  const { subcarriers, users, subcarrierIds } = frame;
  const userPositions =
    frame.userPositions &&
    Array.from({ length: users }, (_, user) => [
      ...frame.userPositions!.subarray(3 * user, 3 * user + 3),
    ]);
  const userGains = frame.userGains && [...frame.userGains];
  const nested = (values: Float64Array): number[] | number[][] =>
    subcarriers === 1
      ? [...values]
      : Array.from({ length: subcarriers }, (_, n) => [
          ...values.subarray(n * users, (n + 1) * users),
        ]);
  const lists = sinr && perCombiner((combiner) => nested(sinr[combiner]));
  return `${JSON.stringify({ index, time, clusters, userIds, subcarrierIds, userPositions, userGains, sinr: lists, se, rank, conditionNumber, events, dropped })}\n`;
}

function lineWriter(
  file: OutputFile,
  header: string,
  lines: (frame: Frame) => string,
): FrameWriter {
  const section = new BufferedWriter(file);
  section.append(header);
  return { write: (frame) => section.append(lines(frame)), finish: () => section.flush() };
}

export function jsonlWriter(file: OutputFile): FrameWriter {
  return lineWriter(file, '', jsonLine);
}

/** A row for each user in each frame. The columns after the SINRs belong to the whole frame. */
export function csvWriter(file: OutputFile, { condition, info }: ExportContents): FrameWriter {
  const named = (prefix: string): string[] => COMBINERS.map((combiner) => `${prefix}_${combiner}`);
  const header = ['index', 'time', 'user', ...named('sinr'), ...named('se'), 'clusters', 'rank'];
  const wideband = info.subcarriers > 1;
  if (wideband) header.splice(2, 0, 'subcarrier');
  if (condition) header.push('condition_number');
  return lineWriter(file, `${header.join(',')}\n`, (frame) => {
    const { index, time, sinr, se, clusters, rank, conditionNumber } = frame;
    const kappa = condition ? `,${conditionNumber === Infinity ? 'inf' : conditionNumber}` : '';
    const tail = `${se.mrc},${se.zf},${se.mmse},${clusters},${rank}${kappa}\n`;
    let rows = '';
    for (let i = 0; i < sinr.mrc.length; i++) {
      const place = wideband ? `${Math.floor(i / frame.users)},${i % frame.users}` : i;
      rows += `${index},${time},${place},${sinr.mrc[i]},${sinr.zf[i]},${sinr.mmse[i]},${tail}`;
    }
    return rows;
  });
}
