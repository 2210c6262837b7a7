// The fields of both records are those of ../grid-sum.ts, in the same order.
import { addWeighted, harmonicSums, mix } from './sums';

const HEADER_BYTES: usize = 60;
const JOB_BYTES: usize = 20;

function field(record: usize, position: usize): usize {
  return load<usize>(record + 4 * position);
}

export function addGridSum(header: usize, jobs: usize, scale: f32, scratch: usize): void {
  const columns = field(header, 0);
  const columnBytes = field(header, 1);
  const width = field(header, 2);
  const horizontal = field(header, 3);
  const horizontalTable = field(header, 4);
  const horizontalQuads = field(header, 5);
  const horizontalFactors = field(header, 6);
  const rows = field(header, 7);
  const rowBytes = field(header, 8);
  const vertical = field(header, 9);
  const verticalTable = field(header, 10);
  const verticalQuads = field(header, 11);
  const verticalFactors = field(header, 12);
  const window = field(header, 13);
  const joint = field(header, 14);

  const lineBytes = horizontalQuads * 64;
  const lines = scratch + 8 * vertical * width;
  const line = lines + lineBytes / 2 - 8 * (columns / 2);
  const panel = lines + vertical * lineBytes;
  for (let job = header + HEADER_BYTES; jobs > 0; jobs--, job += JOB_BYTES) {
    const out = field(job, 0);
    const jobScale = scale * load<f32>(job, 16);
    mix(
      scratch,
      field(job, 1),
      field(job, 2),
      field(job, 3),
      verticalFactors,
      vertical,
      horizontalFactors,
      width,
      jobScale,
    );
    if (joint) {
      const quads = (columns * rows + 3) / 4;
      harmonicSums(lines, scratch, 1, 0, vertical * width, 8, joint, quads);
      const sums = lines + 32 * quads;
      if (rows == 1) addWeighted(out, columnBytes, sums, window, columns);
      else
        for (let column: usize = 0; column < columns; column++)
          addWeighted(
            out + column * columnBytes,
            rowBytes,
            sums + 8 * column * rows,
            window + 4 * column * rows,
            rows,
          );
      continue;
    }
    harmonicSums(
      lines,
      scratch,
      vertical,
      8 * width,
      horizontal,
      8,
      horizontalTable,
      horizontalQuads,
    );
    if (verticalQuads == 0) {
      addWeighted(out, columnBytes, line, window, columns);
      continue;
    }
    harmonicSums(panel, line, columns, 8, vertical, lineBytes, verticalTable, verticalQuads);
    for (let column: usize = 0; column < columns; column++) {
      const from = panel + (2 * column + 1) * 32 * verticalQuads - 8 * (rows / 2);
      addWeighted(out + column * columnBytes, rowBytes, from, window + 4 * column * rows, rows);
    }
  }
}
