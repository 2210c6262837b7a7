// The fields of both records are those of ../grid-sum.ts, in the same order.
import { addWeighted, harmonicSums, mix, scaleLines } from './sums';
import { scaleHarmonics } from './trig';

const HEADER_BYTES: usize = 60;
const JOB_BYTES: usize = 20;
const ONE = memory.data<f32>([1, 0]);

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
  const panelBytes = verticalQuads * 64;
  const panel = lines + rows * lineBytes;
  const scaledTable = panel + horizontal * panelBytes;
  const twoStages = !joint && verticalQuads > 0;
  if (twoStages)
    scaleHarmonics(scaledTable, verticalTable, verticalFactors, vertical, verticalQuads);

  for (let job = header + HEADER_BYTES; jobs > 0; jobs--, job += JOB_BYTES) {
    const out = field(job, 0);
    const terms = field(job, 1);
    const weights = field(job, 2);
    const termCount = field(job, 3);
    const jobScale = scale * load<f32>(job, 16);
    if (twoStages) {
      // The vertical sum goes first, since its factors are real and fit into its table. The other
      // factors then meet one number for each row, and not one for each vertical ray.
      const lone = termCount == 1;
      if (!lone) mix(scratch, terms, weights, termCount, 0, 1, 0, vertical * width, 1);
      const mixed = lone ? terms : scratch;
      harmonicSums(panel, mixed, horizontal, 8, vertical, 8 * width, scaledTable, verticalQuads);
      scaleLines(panel, horizontal, panelBytes, horizontalFactors, lone ? weights : ONE, jobScale);
      const top = panel + panelBytes / 2 - 8 * (rows / 2);
      harmonicSums(lines, top, rows, 8, horizontal, panelBytes, horizontalTable, horizontalQuads);
    } else {
      mix(
        scratch,
        terms,
        weights,
        termCount,
        verticalFactors,
        vertical,
        horizontalFactors,
        width,
        jobScale,
      );
      if (joint) {
        addJoint(
          out,
          columnBytes,
          rowBytes,
          columns,
          rows,
          window,
          scratch,
          vertical * width,
          joint,
          lines,
        );
        continue;
      }
      harmonicSums(lines, scratch, 1, 0, horizontal, 8, horizontalTable, horizontalQuads);
    }
    for (let row: usize = 0; row < rows; row++) {
      const shares = window + 4 * row * columns;
      addWeighted(out + row * rowBytes, columnBytes, line + row * lineBytes, shares, columns);
    }
  }
}

function addJoint(
  out: usize,
  columnBytes: usize,
  rowBytes: usize,
  columns: usize,
  rows: usize,
  window: usize,
  rays: usize,
  count: usize,
  table: usize,
  scratch: usize,
): void {
  const quads = (columns * rows + 3) / 4;
  harmonicSums(scratch, rays, 1, 0, count, 8, table, quads);
  for (let row: usize = 0, first: usize = 0; row < rows; row++, first += columns) {
    const sums = scratch + 32 * quads + 8 * first;
    addWeighted(out + row * rowBytes, columnBytes, sums, window + 4 * first, columns);
  }
}
