// SINR, SE and counts, on uPlot.
import type uPlot from 'uplot';
import { type Combiner, COMBINERS } from '../../src/receiver/types.js';
import { decibels, fixed, setText } from './dom.js';
import type { History, Sample } from './history.js';
import { axis, chart, FROM_ZERO, key, level, line, show, WHOLE } from './line-chart.js';
import { type Colour, colour } from './theme.js';

/** ZF and MMSE often coincide, so ZF is drawn wider, underneath. */
const WIDTHS = { mrc: 1.5, zf: 3, mmse: 1.5 };

export class Charts {
  private chosen = 0;
  private readonly byUser: uPlot;
  private readonly sinr: uPlot;
  private readonly se: uPlot;
  private readonly counts: uPlot;

  constructor(onUser: (user: number) => void) {
    const time = axis('Time (s)');
    const curves = (): uPlot.Series[] => COMBINERS.map((name) => line(name, WIDTHS[name]));
    const dots = COMBINERS.map((name) => {
      const series = line(name, WIDTHS[name], { paths: () => null });
      return { ...series, points: { ...series.points, show: true, size: 2 + 2 * WIDTHS[name] } };
    });
    this.byUser = chart('by-user', axis('User', WHOLE), [axis('SINR (dB)')], dots, {
      hooks: { drawAxes: [(plot) => this.markChosen(plot)] },
    });
    this.byUser.over.onclick = ({ offsetX }) =>
      onUser(Math.round(this.byUser.posToVal(offsetX, 'x')));
    this.sinr = chart('sinr', time, [axis('SINR (dB)')], curves());
    this.se = chart('se', time, [axis('SE (bit/s/Hz)')], curves(), { scales: { y: FROM_ZERO } });
    this.counts = chart(
      'counts',
      time,
      [
        axis('Clusters', WHOLE),
        axis('Their scatterers', {
          ...WHOLE,
          side: 1,
          size: 46,
          scale: 'second',
          grid: { show: false },
        }),
      ],
      [line('mrc', 3), line('zf', 1.5, { scale: 'second' })],
      { scales: { y: FROM_ZERO, second: FROM_ZERO } },
    );
  }

  draw({ samples, span, info }: History, chosen: number): void {
    this.chosen = chosen;
    const last = samples.at(-1);
    const over = (...reads: ((sample: Sample) => number | null)[]): (number | null)[][] =>
      [({ time }: Sample): number => time, ...reads].map((read) => samples.map(read));
    const users = Array.from({ length: info.users }, (_, user) => user);
    show(
      this.byUser,
      [users, ...COMBINERS.map((name) => users.map((user) => level(last?.sinr[name][user] ?? 0)))],
      [-0.5, info.users - 0.5],
    );
    show(
      this.sinr,
      over(
        ...COMBINERS.map(
          (name) =>
            ({ sinr }: Sample) =>
              level(sinr[name][chosen]),
        ),
      ),
      span,
    );
    show(
      this.se,
      over(
        ...COMBINERS.map(
          (name) =>
            ({ se }: Sample) =>
              se[name],
        ),
      ),
      span,
    );
    show(
      this.counts,
      over(
        ({ clusters }) => clusters,
        ({ scatterers }) => scatterers,
      ),
      span,
    );

    const labelled = (value: (name: Combiner) => string): [Colour, string][] =>
      COMBINERS.map((name) => [name, `${name.toUpperCase()} ${last ? value(name) : ''}`]);
    setText('sinr-title', `SINR of user ${chosen}`);
    key(
      'by-user-key',
      labelled(() => ''),
    );
    key(
      'sinr-key',
      labelled((name) => fixed(decibels(last!.sinr[name][chosen]))),
    );
    key(
      'se-key',
      labelled((name) => fixed(last!.se[name])),
    );
    key('counts-key', [
      ['mrc', `${last?.clusters ?? 0} clusters`],
      ['zf', `${last?.scatterers ?? 0} scatterers`],
    ]);
  }

  private markChosen(plot: uPlot): void {
    const [from, to] = [-0.5, 0.5].map((side) => plot.valToPos(this.chosen + side, 'x', true));
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.globalAlpha = to - from < 6 ? 0.8 : 0.2;
    ctx.fillStyle = colour('chosen');
    ctx.fillRect(from, bbox.top, Math.max(2, to - from), bbox.height);
    ctx.restore();
  }
}
