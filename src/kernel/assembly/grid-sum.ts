// The fields of both records are those of ../patch.ts, in the same order.
import { addWeighted, harmonicSums, mix } from './sums';

const PATCH_BYTES: usize = 60;
const JOB_BYTES: usize = 20;

function field(record: usize, position: usize): usize {
  return load<usize>(record + 4 * position);
}

export function addPatch(patch: usize, jobs: usize, scale: f32, scratch: usize): void {
  const columns = field(patch, 0);
  const columnBytes = field(patch, 1);
  const width = field(patch, 2);
  const across = field(patch, 3);
  const acrossTable = field(patch, 4);
  const acrossQuads = field(patch, 5);
  const acrossFactors = field(patch, 6);
  const rows = field(patch, 7);
  const rowBytes = field(patch, 8);
  const down = field(patch, 9);
  const downTable = field(patch, 10);
  const downQuads = field(patch, 11);
  const downFactors = field(patch, 12);
  const window = field(patch, 13);
  const joint = field(patch, 14);

  const lineBytes = acrossQuads * 64;
  const lines = scratch + 8 * down * width;
  const line = lines + lineBytes / 2 - 8 * (columns / 2);
  const panel = lines + down * lineBytes;
  for (let job = patch + PATCH_BYTES; jobs > 0; jobs--, job += JOB_BYTES) {
    const out = field(job, 0);
    const jobScale = scale * load<f32>(job, 16);
    mix(
      scratch,
      field(job, 1),
      field(job, 2),
      field(job, 3),
      downFactors,
      down,
      acrossFactors,
      width,
      jobScale,
    );
    if (joint) {
      const quads = (columns * rows + 3) / 4;
      harmonicSums(lines, scratch, 1, 0, down * width, 8, joint, quads);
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
    harmonicSums(lines, scratch, down, 8 * width, across, 8, acrossTable, acrossQuads);
    if (downQuads == 0) {
      addWeighted(out, columnBytes, line, window, columns);
      continue;
    }
    harmonicSums(panel, line, columns, 8, down, lineBytes, downTable, downQuads);
    for (let column: usize = 0; column < columns; column++) {
      const from = panel + (2 * column + 1) * 32 * downQuads - 8 * (rows / 2);
      addWeighted(out + column * columnBytes, rowBytes, from, window + 4 * column * rows, rows);
    }
  }
}
