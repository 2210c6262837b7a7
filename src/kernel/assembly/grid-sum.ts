// The fields of both records are those of ../grid-sum.ts, in the same order.
import { addScaled } from './product';
import { addWeighted, harmonicSums, mix, scaleLines } from './sums';
import { pickHarmonics, scaleHarmonics } from './trig';

const HEADER_BYTES: usize = 64;
const JOB_BYTES: usize = 24;
const ONE = memory.data<f32>([1, 0]);

function field(record: usize, position: usize): usize {
  return load<usize>(record + 4 * position);
}

/** Sets each mark to 1 if its factor is 1, and else to 0. Returns whether one has changed. */
function markWhole(marks: usize, factors: usize, count: usize): bool {
  let changed = false;
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const mark = <f32>(load<f32>(factors + at) == 1);
    if (load<f32>(marks + at) != mark) changed = true;
    store<f32>(marks + at, mark);
  }
  return changed;
}

/** Lists the places of the factors that are not 1, and returns how many there are. */
function listFading(list: usize, factors: usize, count: usize): usize {
  let listed: usize = 0;
  for (let i: usize = 0; i < count; i++)
    if (load<f32>(factors + 4 * i) != 1) store<usize>(list + 4 * listed++, i);
  return listed;
}

function copyRows(out: usize, rows: usize, rowBytes: usize, list: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++, out += rowBytes) {
    const row = rows + rowBytes * load<usize>(list + 4 * i);
    for (let at: usize = 0; at < rowBytes; at += 16) v128.store(out + at, v128.load(row + at));
  }
}

export function addGridSum(header: usize, jobs: usize, scale: f32, scratch: usize): void {
  const columns = field(header, 0);
  const columnBytes = field(header, 1);
  const horizontal = field(header, 2);
  const horizontalTable = field(header, 3);
  const horizontalQuads = field(header, 4);
  const horizontalFactors = field(header, 5);
  const rows = field(header, 6);
  const rowBytes = field(header, 7);
  const vertical = field(header, 8);
  const verticalTable = field(header, 9);
  const verticalQuads = field(header, 10);
  const verticalFactors = field(header, 11);
  const width = field(header, 12);
  const window = field(header, 13);
  const joint = field(header, 14);
  const marks = field(header, 15);

  const lineBytes = horizontalQuads * 64;
  const lines = scratch + 8 * vertical * width;
  const line = lines + lineBytes / 2 - 8 * (columns / 2);
  const panelBytes = verticalQuads * 64;
  const panel = lines + rows * lineBytes;
  const scaledTable = panel + horizontal * panelBytes;
  const twoStages = !joint && verticalQuads > 0;
  if (twoStages)
    scaleHarmonics(scaledTable, verticalTable, verticalFactors, vertical, verticalQuads);

  const wholeTable = scaledTable + 32 * vertical * verticalQuads;
  const fadingTable = wholeTable + 32 * vertical * verticalQuads;
  const list = fadingTable + 32 * vertical * verticalQuads;
  const fading = marks ? listFading(list, verticalFactors, vertical) : 0;
  const outdated = marks != 0 && markWhole(marks, verticalFactors, vertical);
  if (outdated) scaleHarmonics(wholeTable, verticalTable, marks, vertical, verticalQuads);
  pickHarmonics(fadingTable, verticalTable, verticalFactors, vertical, verticalQuads, list, fading);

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
      const kept = field(job, 5);
      if (kept && outdated)
        harmonicSums(kept, terms, horizontal, 8, vertical, 8 * width, wholeTable, verticalQuads);
      if (kept && fading) {
        copyRows(scratch, terms, 8 * width, list, fading);
        harmonicSums(panel, scratch, horizontal, 8, fading, 8 * width, fadingTable, verticalQuads);
        addScaled(panel, kept, (horizontal * panelBytes) / 8, 1);
      } else if (kept) {
        memory.copy(panel, kept, horizontal * panelBytes);
      } else {
        if (!lone) mix(scratch, terms, weights, termCount, 0, 1, 0, vertical * width, 1);
        const mixed = lone ? terms : scratch;
        harmonicSums(panel, mixed, horizontal, 8, vertical, 8 * width, scaledTable, verticalQuads);
      }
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
