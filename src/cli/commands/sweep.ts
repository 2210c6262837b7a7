import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { decibels } from '../../signal/waveform/input-power.js';
import { InputError } from '../../errors.js';
import { COMBINERS } from '../../receiver/types.js';
import { unquote } from '../../scenario/fields.js';
import { LIMITS } from '../../scenario/limits.js';
import { parseYaml } from '../../scenario/yaml.js';
import { type Modulation, MODULATIONS } from '../../signal/link/qam.js';
import { cellText, csvOf, sweepRows } from '../../study/csv.js';
import { type BitErrorRate, FEW_WORLDS } from '../../jobs/ber-intervals.js';
import { sweep, type SweepPoint } from '../../study/sweep.js';
import { checkPlottable, sweepPlot } from '../../study/sweep-plot.js';
import {
  keyAndText,
  overridesFrom,
  repeated,
  SCENARIO_HELP,
  type ScenarioFlags,
  whole,
  withScenarioFlags,
  workersOption,
} from '../flags/options.js';
import {
  type StudyFlags,
  runStudyCommand,
  trialCount,
  withStudyFlags,
} from '../flags/study-flags.js';
import { log, print, table } from '../terminal.js';

interface SweepFlags extends ScenarioFlags, StudyFlags {
  readonly vary?: string[];
  readonly trials: number;
  readonly out: string;
  readonly plot?: string;
  readonly ber?: Modulation;
  readonly symbols?: number;
}

export function addSweep(program: Command): void {
  withStudyFlags(withScenarioFlags(program.command('sweep'), workersOption()))
    .description('run independent trials over a grid of scenarios, and save SINR and SE as CSV')
    .argument('<scenario>', SCENARIO_HELP)
    .option('--vary <key.path=a,b,c>', 'values to try, or from:step:to (repeatable)', repeated)
    .requiredOption('--trials <n>', 'trials at each point', trialCount)
    .requiredOption('--out <file.csv>', 'where to save the results')
    .option('--plot <file.svg>', 'also draw them against the first varied key')
    .addOption(
      new Option('--ber <modulation>', "also measure the built-in receivers' BER").choices(
        MODULATIONS,
      ),
    )
    .option(
      '--symbols <n>',
      'with --ber: symbols for each user in a trial (default: 64)',
      whole(1, LIMITS.sentSamples),
    )
    .action(run);
}

/** `from:step:to` stands for a range, and anything else for itself. */
function expanded(key: string, item: unknown): unknown[] {
  if (typeof item !== 'string' || !item.includes(':')) return [item];
  const parts = item.split(':').map(unquote);
  const [from, step, to] = parts as number[];
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (
    parts.length !== 3 ||
    parts.some((part) => typeof part !== 'number') ||
    !(count >= 1 && count <= LIMITS.points)
  ) {
    throw new InputError(
      `--vary ${key}: a range is from:step:to, with 2 to ${LIMITS.points} values`,
    );
  }
  if (count === 1) {
    const swapped = (step - from) / to >= 1 ? `; did you mean ${from}:${to}:${step}?` : '';
    throw new InputError(
      `--vary ${key}: a range is from:step:to, so ${item} has only the value ${from}${swapped}`,
    );
  }
  // Rounded so that three steps of 0.1 make 0.3.
  const tidy = (x: number): number =>
    Number.isInteger(x) ? x : Math.abs(x) < 1e-9 * Math.abs(step) ? 0 : Number(x.toPrecision(13));
  return Array.from({ length: count }, (_, i) => tidy(from + i * step));
}

function varyFrom(settings: readonly string[] = []): Record<string, unknown[]> {
  const vary = new Map<string, unknown[]>();
  for (const setting of settings) {
    const [key, text] = keyAndText('--vary', 'a,b,c', setting);
    if (vary.has(key)) throw new InputError(`--vary names ${key} twice`);
    const { document } = parseYaml(`[${text}]`, () => `--vary ${key}`);
    vary.set(
      key,
      [document].flat().flatMap((item) => expanded(key, item)),
    );
  }
  return Object.fromEntries(vary);
}

async function run(name: string, flags: SweepFlags): Promise<void> {
  const { trials, out, plot, ber: modulation, symbols } = flags;
  if (symbols && !modulation) throw new InputError('--symbols needs --ber');
  const link = modulation && { modulation, symbols };
  const vary = varyFrom(flags.vary);
  if (!/\.csv$/i.test(out)) throw new InputError(`${out}: the name must end in .csv`);
  if (plot !== undefined) checkPlottable(plot, vary);
  const outputs = plot === undefined ? [out] : [out, plot];
  const set = overridesFrom(flags);
  let points: SweepPoint[] = [];
  await runStudyCommand(flags, outputs, `${out}.checkpoint`, async (options) => {
    points = await sweep(name, { ...options, set, vary, trials, link });
    // Without its folder, since a plot may be published.
    const subject = { scenario: basename(name), set, modulation };
    const texts = new Map([[out, csvOf(sweepRows(points))]]);
    return plot === undefined ? texts : texts.set(plot, await sweepPlot(points, subject));
  });
  log(`wrote ${outputs.join(' and ')}`);
  const names = COMBINERS.map((combiner) => combiner.toUpperCase());
  const lines = table([
    [
      ...Object.keys(vary),
      ...names.map((name) => `${name} dB`),
      ...names.map((name) => `${name} SE`),
      'Median κ',
    ],
    ...points.map(({ values, meanSinr, se, conditionNumber }) => [
      ...Object.values(values).map(cellText),
      ...COMBINERS.map((combiner) => decibels(meanSinr[combiner].value)),
      ...COMBINERS.map((combiner) => se[combiner].value.toFixed(1)),
      conditionNumber.value.toPrecision(3),
    ]),
  ]);
  await print(`${[...lines, ...(link ? ['', ...errorLines(points)] : [])].join('\n')}\n`);
}

function errorLines(points: readonly SweepPoint[]): string[] {
  const isRough = ({ errorWorlds, rough }: BitErrorRate): boolean => errorWorlds > 0 && rough;
  const cell = (rate: BitErrorRate): string => {
    const [value, low, high] = [rate.value, rate.low, rate.high].map((each) =>
      each.toExponential(1),
    );
    return rate.errorWorlds === 0
      ? `no errors (under ${high})`
      : `${isRough(rate) ? '* ' : ''}${value} (${low} to ${high})`;
  };
  const rough = points.some(({ ber }) => COMBINERS.some((combiner) => isRough(ber![combiner])));
  return [
    ...table([
      [
        ...Object.keys(points[0].values),
        ...COMBINERS.map((combiner) => `${combiner.toUpperCase()} BER`),
        'Outage',
      ],
      ...points.map(({ values, ber, outage }) => [
        ...Object.values(values).map(cellText),
        ...COMBINERS.map((combiner) => cell(ber![combiner])),
        `${(100 * outage!).toFixed(2)}%`,
      ]),
    ]),
    'The BER leaves out users in outage, and its 95% intervals are over worlds.',
    ...(rough
      ? [
          `* Fewer than ${FEW_WORLDS} worlds carry the errors, so the interval is rough; use more trials.`,
        ]
      : []),
  ];
}
