// The chosen user's paths: their power by delay along the array, and one antenna's frequency response.
import { forEachGain } from '../../src/models/paths.js';
import { messageOf } from '../../src/errors.js';
import { type Client, type Path, RefusalError } from '../typescript/index.js';
import { byId, decibels, fixed, setText } from './dom.js';
import { HeatMap } from './heat-map.js';
import { axis, chart, level, line, show } from './line-chart.js';

const DELAY_BINS = 50;
const FREQUENCIES = 401;

/** A path as one antenna hears it. */
interface Tap {
  readonly delaySeconds: number;
  readonly re: number;
  readonly im: number;
}

function tapsAt(paths: readonly Path[], antenna: number): Tap[] {
  const taps: Tap[] = [];
  for (const path of paths) {
    const { delaySeconds, gains } = path;
    forEachGain(path, (each, at) => {
      if (each === antenna) taps.push({ delaySeconds, re: gains[at], im: gains[at + 1] });
    });
  }
  return taps;
}

/** |H(f)|², with f from the carrier. */
function responseAt(taps: readonly Tap[], hertz: number): number {
  let [sumRe, sumIm] = [0, 0];
  for (const { delaySeconds, re, im } of taps) {
    const angle = -2 * Math.PI * hertz * delaySeconds;
    sumRe += re * Math.cos(angle) - im * Math.sin(angle);
    sumIm += re * Math.sin(angle) + im * Math.cos(angle);
  }
  return sumRe ** 2 + sumIm ** 2;
}

/** The least of 1, 2, 5, 10, 20 and so on that is above `value`. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([2, 5].find((digit) => digit * power > value) ?? 10);
}

export class Multipath {
  private readonly profile = new HeatMap('delays', (_, antenna) => this.choose(antenna));
  private readonly response = chart(
    'response',
    axis('Offset from the carrier (MHz)'),
    [axis('|H| (dB)')],
    [line('mrc', 1.5)],
  );
  private readonly box = byId<HTMLInputElement>('antenna');
  private client: Client | undefined;
  private shown: { user: number; paths: readonly Path[] } | undefined;
  /** Undefined until the user's first paths have come. It is then the strongest one. */
  private antenna: number | undefined;
  /** The top of the delay axis only rises for one user, so that its paths keep their places. */
  private topNs = 0;
  private asked = '';

  constructor(private readonly onChange: () => void) {
    this.box.onchange = () => this.choose(this.box.valueAsNumber);
  }

  /** Without `wideband` there are no delays to show. */
  start(client: Client): void {
    const { scenario, antennas } = client.info;
    [this.client, this.shown, this.asked] = [scenario?.wideband && client, undefined, ''];
    this.box.max = `${antennas - 1}`;
    this.profile.reset();
    for (const id of ['delay-panel', 'response-panel']) byId(id).hidden = !this.client;
  }

  /** Asks for these paths, unless it already has. */
  async fetch(index: number, user: number): Promise<void> {
    if (!this.client || this.asked === `${index} ${user}`) return;
    this.asked = `${index} ${user}`;
    try {
      const paths = await this.client.pathsAt(index, [user]);
      if (user !== this.shown?.user) [this.antenna, this.topNs] = [undefined, 0];
      this.shown = { user, paths };
      this.onChange();
    } catch (error) {
      // The page deals with a lost connection elsewhere.
      if (!(error instanceof RefusalError)) return;
      this.shown = undefined;
      this.profile.reset();
      show(this.response, [[], []], [0, 1]);
      setText('delay-note', `No paths: ${messageOf(error)}`);
    }
  }

  draw(): void {
    if (!this.shown) return;
    const { user, paths } = this.shown;
    const { antennas, scenario } = this.client!.info;
    const latest = paths.reduce((most, path) => Math.max(most, 1e9 * path.delaySeconds), 1);
    this.topNs = Math.max(this.topNs, roundedUp(latest));
    const binNs = this.topNs / DELAY_BINS;
    const powers = new Float64Array(antennas * DELAY_BINS);
    const totals = new Float64Array(antennas);
    for (const path of paths) {
      const bin = Math.floor((1e9 * path.delaySeconds) / binNs);
      forEachGain(path, (antenna, at) => {
        const power = path.gains[at] ** 2 + path.gains[at + 1] ** 2;
        powers[antenna * DELAY_BINS + bin] += power;
        totals[antenna] += power;
      });
    }
    const values = new Float32Array(2 * powers.length);
    powers.forEach((power, cell) => (values[2 * cell] = Math.sqrt(power)));
    const antenna = (this.antenna ??= totals.reduce(
      (best, total, at) => (total > totals[best] ? at : best),
      0,
    ));
    const edge = (bin: number): number => Number((bin * binNs).toPrecision(6));
    this.profile.draw({
      values,
      first: 0,
      columns: antennas,
      columnStride: DELAY_BINS,
      rows: DELAY_BINS,
      rowStride: 1,
      rowRange: [0, this.topNs / 1000],
      titles: ['Antenna', 'Delay (µs)', 'Power (dB)'],
      chosenColumn: antenna,
      name: (column, bin) => `Antenna ${column}, ${edge(bin)} to ${edge(bin + 1)} ns`,
    });
    setText(
      'delay-note',
      `User ${user} has ${paths.length} ${paths.length === 1 ? 'path' : 'paths'}`,
    );
    const { subcarriers, spacingHz } = scenario!.wideband!;
    // One subcarrier gives no band, so the band is then wide enough to show some fades.
    const bandHz = subcarriers > 1 ? subcarriers * spacingHz : 1e10 / this.topNs;
    this.drawResponse(tapsAt(paths, antenna), bandHz / 1e6);
    if (document.activeElement !== this.box) this.box.valueAsNumber = antenna;
  }

  private drawResponse(taps: readonly Tap[], bandMhz: number): void {
    const offsets = Array.from(
      { length: FREQUENCIES },
      (_, i) => bandMhz * (i / (FREQUENCIES - 1) - 0.5),
    );
    const levels = offsets.map((offset) => level(responseAt(taps, 1e6 * offset)));
    show(this.response, [offsets, levels], [-bandMhz / 2, bandMhz / 2]);
    const atCarrier = `${fixed(decibels(responseAt(taps, 0)))} dB at the carrier`;
    setText('response-note', taps.length > 0 ? atCarrier : 'does not hear this user');
  }

  private choose(antenna: number): void {
    if (Number.isInteger(antenna))
      this.antenna = Math.max(0, Math.min(Number(this.box.max), antenna));
    this.box.blur();
    this.onChange();
  }
}
