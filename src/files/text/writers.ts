import { perCombiner } from '../../receiver/types.js';
import { metricsOf } from '../../stream/metrics.js';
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

export function jsonlWriter([file]: OutputFile[]): FrameWriter {
  return lineWriter(file, '', jsonLine);
}

/** A row for each user in each frame. A metric of the whole frame repeats in each of its rows. */
export function csvWriter([file]: OutputFile[], contents: ExportContents): FrameWriter {
  const { users, subcarriers } = contents.info;
  const metrics = metricsOf(contents);
  const [own, shared] = [true, false].map((wanted) =>
    metrics.filter(({ perUser = false }) => perUser === wanted),
  );
  const places = subcarriers > 1 ? ['subcarrier', 'user'] : ['user'];
  const header = ['index', 'time', ...places, ...[...own, ...shared].map(({ name }) => name)];
  return lineWriter(file, `${header.join(',')}\n`, (frame) => {
    const columns = own.map(({ of }) => of(frame));
    const tail = shared.map(({ of }) => `${of(frame)[0]}`.replace('Infinity', 'inf')).join(',');
    let rows = '';
    for (let i = 0; i < subcarriers * users; i++) {
      const place = subcarriers > 1 ? `${Math.floor(i / users)},${i % users}` : i;
      rows += `${frame.index},${frame.time},${place},`;
      for (const column of columns) rows += `${column[i]},`;
      rows += `${tail}\n`;
    }
    return rows;
  });
}
