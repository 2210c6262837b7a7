// H as magnitudes, as phases or by angle, and on a UPA the chosen user's panel.
import { angleOf, ANGLES, angleSpectrum } from './angle-spectrum.js';
import { byId, fixed, setText } from './dom.js';
import { HeatMap } from './heat-map.js';
import type { History } from './history.js';

export class ChannelView {
  private readonly heat: HeatMap;
  private readonly panel = new HeatMap('panel');
  private readonly choice = byId<HTMLSelectElement>('channel-view');

  constructor(onUser: (user: number) => void, onChange: () => void) {
    this.heat = new HeatMap('heat', onUser);
    this.choice.onchange = () => {
      this.choice.blur();
      this.reset();
      onChange();
    };
  }

  reset(): void {
    this.heat.reset();
    this.panel.reset();
  }

  draw({ frame, grid, info }: History, user: number): void {
    if (!frame?.H) return;
    const { H: values, antennas, users } = frame;
    const phase = this.choice.value === 'phase';
    if (this.choice.value === 'angle') {
      this.heat.draw({
        values: angleSpectrum(values, users, grid),
        first: 0,
        columns: ANGLES,
        columnStride: 1,
        columnRange: [angleOf(-0.5), angleOf(ANGLES - 0.5)],
        rows: users,
        rowStride: ANGLES,
        titles: ['Azimuth (°), positive towards −y', 'User', 'Beam power (dB)'],
        chosenRow: user,
        name: (bin, row) => `${fixed(angleOf(bin))}°, user ${row}`,
      });
      setText(
        'heat-note',
        info.scenario ? 'Beams for plane waves' : 'Assumes a ULA with half-wave spacing',
      );
    } else {
      this.heat.draw({
        values,
        phase,
        first: 0,
        columns: antennas,
        columnStride: users,
        rows: users,
        rowStride: 1,
        titles: ['Antenna', 'User', phase ? 'Phase (°)' : '|H| (dB)'],
        chosenRow: user,
        name: (antenna, row) => `Antenna ${antenna}, user ${row}`,
      });
      const crowded = phase ? '; not every entry has a pixel' : '; pixels show mean power';
      setText('heat-note', `Blank is not visible${this.heat.averaged ? crowded : ''}`);
    }
    const [{ columns, rows }, slants] = [grid, grid.slants.length];
    if (rows === 1) return;
    this.panel.draw({
      values,
      phase,
      first: user,
      columns: columns * slants,
      columnStride: users,
      columnRange: slants > 1 ? [-0.5, columns - 0.5] : undefined,
      rows,
      rowStride: columns * slants * users,
      titles: ['Column', 'Row', phase ? `Phase of user ${user} (°)` : `Power of user ${user} (dB)`],
      name: (port, row) =>
        `Column ${Math.floor(port / slants)}, row ${row}${slants > 1 ? `, ${port % 2 ? '−' : '+'}45°` : ''}`,
    });
  }
}
