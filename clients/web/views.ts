// Draws everything from one history and one chosen user, at most once for each paint.
import type { Client, DeliveredFrame, Standing } from '../typescript/index.js';
import { ChannelView } from './channel-view.js';
import { Charts } from './charts.js';
import { byId, numberOptions, setText } from './dom.js';
import { History } from './history.js';
import { drawLifetimes } from './lifetimes.js';
import { showEvents, showScores } from './lists.js';
import { Multipath } from './multipath.js';
import { UserMap } from './user-map.js';
import { VisibilityDiagram } from './visibility-diagram.js';

export class Views {
  user = 0;
  private history: History | undefined;
  private standings: readonly Standing[] = [];
  private readonly channel = new ChannelView(
    (user) => this.choose(user),
    () => this.redraw(),
  );
  private readonly map = new UserMap((user) => this.choose(user));
  private readonly diagram = new VisibilityDiagram((user) => this.choose(user));
  private readonly charts = new Charts((user) => this.choose(user));
  private readonly multipath = new Multipath(() => this.redraw());
  private readonly userSelect = byId<HTMLSelectElement>('user');
  private readonly allEvents = byId<HTMLInputElement>('all-events');
  private stale = false;
  private due = false;
  private fading = 0;

  constructor() {
    this.userSelect.onchange = () => this.choose(this.userSelect.selectedIndex);
    this.allEvents.onchange = () => this.redraw();
    new ResizeObserver(() => this.redraw()).observe(document.querySelector('main')!);
  }

  start(client: Client): void {
    const { info } = client;
    this.multipath.start(client);
    this.history = new History(info);
    this.standings = [];
    this.user = Math.min(this.user, info.users - 1);
    numberOptions(this.userSelect, info.users, this.user);
    this.channel.reset();
    const { columns, rows, slants } = this.history.grid;
    byId('planar').hidden = rows === 1;
    setText(
      'shape',
      `${rows > 1 ? `${columns} × ${rows}` : columns} ${slants.length > 1 ? 'crossed pairs of ' : ''}antennas, ${info.users} users${info.portsPerUser > 1 ? `, ${info.portsPerUser} to a terminal` : ''}${info.subcarriers > 1 ? `, ${info.subcarriers} subcarriers` : ''}`,
    );
    this.redraw();
  }

  /** Resolves once all that is shown of the frame has come. */
  add(frame: DeliveredFrame): Promise<void> {
    this.history!.add(frame);
    this.redraw();
    return this.multipath.fetch(frame.index, this.user);
  }

  setScores(standings: readonly Standing[]): void {
    showScores((this.standings = standings), this.user);
  }

  choose(user: number): void {
    if (!this.history) return;
    this.userSelect.selectedIndex = this.user = Math.max(
      0,
      Math.min(this.history.info.users - 1, user),
    );
    showScores(this.standings, this.user);
    const { frame } = this.history;
    if (frame) void this.multipath.fetch(frame.index, this.user);
    this.redraw();
  }

  /** With as many decimals as the step needs. */
  readonly seconds = (time: number): string => {
    const digits = Math.ceil(-Math.log10(this.history!.info.stepSeconds) - 1e-9);
    return `${time.toFixed(Math.max(0, digits))} s`;
  };

  redraw(everything = true): void {
    this.stale ||= everything;
    if (!this.due) requestAnimationFrame(() => this.paint());
    this.due = true;
  }

  private paint(): void {
    const { history, user, stale } = this;
    this.due = this.stale = false;
    if (!history) return;
    this.map.draw(history, user);
    // While frames come they drive the flashes; this lets the last ones fade in a pause.
    clearTimeout(this.fading);
    if (this.diagram.draw(history, user))
      this.fading = window.setTimeout(() => this.redraw(false), 100);
    if (!stale) return;
    this.channel.draw(history, user);
    this.multipath.draw();
    this.charts.draw(history, user);
    drawLifetimes(history, user);
    showEvents(history.events[this.allEvents.checked ? 'all' : 'major'], user, this.seconds);
  }
}
