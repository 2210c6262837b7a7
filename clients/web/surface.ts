// A canvas with a plotting area and axes, drawn in CSS pixels.
import { byId } from './dom.js';
import { colour, FONT } from './theme.js';

export interface Scale {
  readonly title: string;
  /** At the left or the bottom, and at the other end. */
  readonly range: readonly [number, number];
  /** It counts things, so its ticks are whole. */
  readonly whole?: boolean;
}

function ticksOf({ range, whole }: Scale, most: number): number[] {
  const [low, high] = range.toSorted((a, b) => a - b);
  const rough = Math.max(whole ? 1 : 0, (high - low) / Math.max(1, most));
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1 || 0;
  return Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(13)));
}

export class Surface {
  readonly canvas: HTMLCanvasElement;
  readonly context: CanvasRenderingContext2D;
  area = { left: 0, top: 0, width: 0, height: 0 };

  constructor(id: string) {
    this.canvas = byId(id);
    this.context = this.canvas.getContext('2d')!;
  }

  /** Clears it, and sets the area's margins. */
  begin(left: number, right: number, top = 6, bottom = 34): void {
    const { canvas, context } = this;
    const { clientWidth, clientHeight } = canvas;
    const [width, height] = [clientWidth, clientHeight].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = FONT;
    context.textBaseline = 'middle';
    this.area = {
      left,
      top,
      width: Math.max(1, clientWidth - left - right),
      height: Math.max(1, clientHeight - top - bottom),
    };
  }

  text(
    text: string,
    x: number,
    y: number,
    align: CanvasTextAlign = 'center',
    upright = false,
  ): void {
    const { context } = this;
    context.save();
    context.translate(x, y);
    if (upright) context.rotate(-Math.PI / 2);
    context.textAlign = align;
    context.fillStyle = colour('faint');
    context.fillText(text, 0, 0);
    context.restore();
  }

  /** Adds a circle to the path. */
  readonly dot = (x: number, y: number, radius: number): void => {
    this.context.moveTo(x + radius, y);
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  };

  /** Fills or strokes the path that `trace` makes. */
  readonly layer = (alpha: number, how: 'fill' | 'stroke', trace: () => void): void => {
    const { context } = this;
    context.globalAlpha = alpha;
    context.beginPath();
    trace();
    context[how]();
    context.globalAlpha = 1;
  };

  say(message: string): void {
    this.text(message, this.canvas.clientWidth / 2, this.canvas.clientHeight / 2);
  }

  xAxis(scale: Scale): void {
    const { left, top, width, height } = this.area;
    const [from, to] = scale.range;
    this.context.fillStyle = colour('plain');
    for (const tick of ticksOf(scale, width / 56)) {
      const x = left + (width * (tick - from)) / (to - from);
      this.context.fillRect(x - 0.5, top + height, 1, 4);
      this.text(`${tick}`.replace('-', '−'), x, top + height + 12);
    }
    this.text(scale.title, left + width / 2, top + height + 26);
  }

  /** On the area's left, or with `right` that far beyond its other side. */
  yAxis(scale: Scale, { right = 0, top = this.area.top, height = this.area.height } = {}): void {
    const { left, width } = this.area;
    const [from, to] = scale.range;
    const [edge, outward] = right ? [left + width + right, 1] : [left, -1];
    this.context.fillStyle = colour('plain');
    for (const tick of ticksOf(scale, height / 28)) {
      const y = top + (height * (to - tick)) / (to - from);
      this.context.fillRect(edge, y - 0.5, 3 * outward, 1);
      this.text(`${tick}`.replace('-', '−'), edge + 5 * outward, y, right ? 'left' : 'right');
    }
    this.text(scale.title, edge + (right ? 41 : -36), top + height / 2, 'center', true);
  }

  /** Where a pointer is, from 0 to 1 across and down the area; undefined outside it. */
  locate({ offsetX, offsetY }: MouseEvent): [x: number, y: number] | undefined {
    const { left, top, width, height } = this.area;
    const [x, y] = [(offsetX - left) / width, (offsetY - top) / height];
    return x >= 0 && x < 1 && y >= 0 && y < 1 ? [x, y] : undefined;
  }
}

/** The axis of `count` cells, each centred on its number. */
export function cells(title: string, count: number): Scale {
  return { title, range: [-0.5, count - 0.5], whole: true };
}
