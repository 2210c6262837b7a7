// The buttons, the seek bar and the keys that steer the server's timeline.
import { messageOf } from '../../src/errors.js';
import type { Client, Status } from '../typescript/index.js';
import { byId, setText } from './dom.js';

const SPEEDS = [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10, 100];
/** A live stream has no end, so its bar starts this long and doubles as needed. */
const FIRST_BAR_SECONDS = 60;
const NOTICE_MS = 6000;

export class Controls {
  private client: Client | undefined;
  private index = 0;
  private barFrames = 0;
  private dragging = false;
  private noticeTimer = 0;
  private readonly bar = byId<HTMLInputElement>('seek');
  private readonly box = byId<HTMLInputElement>('index');
  private readonly speed = byId<HTMLSelectElement>('speed');

  constructor(moveUser: (by: number) => void) {
    const { bar, box, speed } = this;
    byId('pause').onclick = () => this.toggle();
    byId('step').onclick = () => this.ask((client) => client.step());
    speed.onchange = () => this.ask((client) => client.setSpeed(Number(speed.value)));
    bar.oninput = () => {
      this.dragging = true;
      box.value = bar.value;
    };
    bar.onpointerup = bar.onpointercancel = () => (this.dragging = false);
    for (const input of [bar, box]) {
      input.onchange = () => {
        this.dragging = false;
        if (input.value !== '') this.seek(input.valueAsNumber);
        box.blur();
      };
    }
    const keys: Record<string, () => void> = {
      ' ': () => this.toggle(),
      ArrowRight: () => byId('step').click(),
      ArrowLeft: () => this.seek(Math.max(Number(bar.min), this.index - 1), true),
      ArrowUp: () => moveUser(1),
      ArrowDown: () => moveUser(-1),
      Home: () => this.seek(Number(bar.min)),
      '+': () => this.shiftSpeed(1),
      '=': () => this.shiftSpeed(1),
      '-': () => this.shiftSpeed(-1),
    };
    document.onkeydown = (event) => {
      const { key, target, ctrlKey, metaKey, altKey } = event;
      const ownUse = `select, dialog, #log, input:not([type=range])${key === ' ' ? ', button' : ''}`;
      if (
        !this.client ||
        !keys[key] ||
        ctrlKey ||
        metaKey ||
        altKey ||
        (target as Element).closest(ownUse)
      )
        return;
      event.preventDefault();
      keys[key]();
    };
  }

  attach(client: Client | undefined): void {
    this.client = client;
    byId<HTMLFieldSetElement>('controls').disabled = !client;
    if (client) this.barFrames = Math.ceil(FIRST_BAR_SECONDS / client.info.stepSeconds);
  }

  showStatus({
    paused,
    pace,
    speed,
    firstIndex,
    lastIndex,
    nextIndex,
    readOnlyViewers = false,
  }: Status): void {
    byId('read-only').hidden = !readOnlyViewers;
    for (const id of ['pause', 'step', 'seek', 'index'])
      byId<HTMLInputElement>(id).disabled = readOnlyViewers;
    setText('pause', paused ? 'Resume' : 'Pause');
    this.speed.disabled = pace !== 'realtime' || readOnlyViewers;
    if (this.speed.value !== `${speed}`) {
      const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
      this.speed.replaceChildren(
        ...speeds.map((each) => new Option(`${each}×`, `${each}`, false, each === speed)),
      );
    }
    while (this.barFrames > 0 && nextIndex > 0.9 * this.barFrames) this.barFrames *= 2;
    if (!this.dragging)
      Object.assign(this.bar, { min: firstIndex, max: lastIndex ?? this.barFrames });
  }

  showPosition(index: number): void {
    this.index = index;
    if (this.dragging) return;
    this.bar.valueAsNumber = index;
    if (document.activeElement !== this.box) this.box.valueAsNumber = index;
  }

  /** Shows why, if the server declines. */
  ask(request: (client: Client) => Promise<unknown>): void {
    if (!this.client) return;
    request(this.client).catch((error: unknown) => {
      const notice = Object.assign(byId('notice'), {
        hidden: false,
        textContent: `Not done: ${messageOf(error)}.`,
      });
      clearTimeout(this.noticeTimer);
      this.noticeTimer = window.setTimeout(() => (notice.hidden = true), NOTICE_MS);
    });
  }

  private toggle(): void {
    this.ask((client) => (client.status.paused ? client.resume() : client.pause()));
  }

  private shiftSpeed(by: number): void {
    const option = this.speed.options[this.speed.selectedIndex + by];
    if (option && !this.speed.disabled) this.ask((client) => client.setSpeed(Number(option.value)));
  }

  /** In a pause, a step brings the frame that was asked for. */
  private seek(index: number, pause = false): void {
    this.ask(async (client) => {
      if (pause) await client.pause();
      if ((await client.seek(index)).paused) await client.step();
    });
  }
}
