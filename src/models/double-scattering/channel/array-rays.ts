import { GridSum, type GridSumJob } from '../../../kernel/grid-sum.js';
import { Block, type Kernel, type Pointer } from '../../../kernel/kernel.js';
import { arrayOf, isKronecker, userCount } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import { type ClusterShape, type CompactCluster, ScattererList } from '../world/compact.js';
import { pathDelaysOf } from '../world/delays.js';
import { anglesIn, directionOf, scattererDirection } from '../world/geometry.js';
import { JointSteering } from './joint-steering.js';
import { PathSums } from './path-sums.js';
import { ScattererRays } from './scatterer-rays.js';
import { writeRoots } from './taper.js';

/** Any array but a Kronecker UPA has one vertical scatterer, which lives for ever. */
const BROADSIDE = ScattererList.of([{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }]);

/** What all the clusters of one ray sum share. */
export interface RayContext {
  readonly kernel: Kernel;
  readonly scratch: Block;
  readonly scenario: Scenario;
  /** The rays are summed into each cluster's `pathSums`, and not into H. */
  readonly apart: boolean;
}

/**
 * What one link sends into the cluster's rays. For each slant and each sub-path in turn, `terms` has
 * termCount × vertical scatterers × the sub-path's width.
 */
export interface Feed extends Omit<GridSumJob, 'out'> {
  /** The link's place among the cluster's. */
  readonly link: number;
}

/** The rays that share one delay. A cluster without sub-paths has one of these. */
interface SubPathRays {
  readonly horizontal: ScattererRays;
  joint: JointSteering | undefined;
  readonly sum: GridSum;
  /** Where the rays are summed, unless that is H itself. */
  apart: PathSums | undefined;
}

/**
 * The rays from one cluster's scatterers to its region of the array, whatever feeds them. Their steering
 * vectors give the R of eq. 7, or of eq. 13, eq. 14 and eq. 15.
 */
export class ArrayRays {
  /** One for each sub-path, if they are kept apart. */
  pathSums: readonly PathSums[] = [];
  readonly subPaths: SubPathRays[] = [];
  readonly vertical: ScattererRays;
  /** The widths of all sub-paths together. */
  width = 0;
  private cluster!: ClusterShape;
  /** The lists that the tables are for. */
  private scatterers: ScattererList | undefined;
  private verticalScatterers: ScattererList | undefined;
  /** √ρ, row by row. */
  private readonly amplitudes: Block;
  private readonly kronecker: boolean;

  constructor(private readonly context: RayContext) {
    const { kernel, scenario } = context;
    this.kronecker = isKronecker(scenario);
    this.vertical = new ScattererRays(kernel, scenario);
    if (!this.kronecker) {
      this.vertical.load(BROADSIDE);
      this.vertical.advanceTo(0);
    }
    this.amplitudes = new Block(kernel);
  }

  /** Takes up a cluster, when it is new or has been cleared. */
  begin(cluster: ClusterShape): void {
    const { subPaths } = this;
    const { kernel, scratch, scenario, apart } = this.context;
    this.cluster = cluster;
    const joint =
      cluster.rangeM !== undefined || (scenario.array.type === 'upa' && !this.kronecker);
    const delays = pathDelaysOf(cluster);
    while (subPaths.length > delays.length) release(subPaths.pop()!);
    delays.forEach((delaySeconds, i) => {
      const subPath = (subPaths[i] ??= {
        horizontal: new ScattererRays(kernel, scenario),
        sum: new GridSum(kernel, scratch, scenario.evolution.axis === 'time'),
        joint: undefined,
        apart: undefined,
      });
      if (joint) subPath.joint = new JointSteering(kernel, scenario, cluster);
      if (apart) subPath.apart = new PathSums(kernel, scenario, cluster.region, delaySeconds);
    });
    if (apart) this.pathSums = subPaths.map((subPath) => subPath.apart!);
    const { rows, columns } = cluster.region;
    const first = this.amplitudes.reserve(4 * rows * columns) >>> 2;
    writeRoots(scenario, cluster, kernel.f32, first);
  }

  /** Rebuilds the tables of the scatterers that have changed. The sums must then be recorded again. */
  load({ scatterers, verticalScatterers }: CompactCluster): void {
    const { vertical, kronecker, cluster } = this;
    const { scenario } = this.context;
    const { region, spreadDeg } = cluster;
    const newHorizontal = scatterers !== this.scatterers;
    const newVertical = kronecker && verticalScatterers !== this.verticalScatterers;
    if (!newHorizontal && !newVertical) return;
    this.scatterers = scatterers;
    this.verticalScatterers = verticalScatterers;
    const grid = arrayOf(scenario);
    const azimuths = anglesIn(scatterers, cluster.azimuthDeg, spreadDeg);
    const elevations = kronecker
      ? anglesIn(verticalScatterers, cluster.elevationDeg, spreadDeg)
      : [0];
    if (newVertical) vertical.load(verticalScatterers);
    if (newVertical && cluster.rangeM === undefined)
      vertical.steer(elevations, grid.rowSpacing, region.rows);
    this.width = 0;
    this.subPaths.forEach(({ horizontal, joint }, subPath) => {
      const whole = this.subPaths.length === 1;
      const own = <T>(all: readonly T[]): readonly T[] =>
        whole ? all : all.filter((_, i) => scatterers.objects[i].subPath === subPath);
      if (newHorizontal)
        horizontal.load(whole ? scatterers : ScattererList.of(own(scatterers.objects)));
      this.width += horizontal.width;
      if (!joint) {
        if (newHorizontal) horizontal.steer(own(azimuths), grid.columnSpacing, region.columns);
        return;
      }
      const directions = scenario.site
        ? [horizontal.scatterers.objects.map(scattererDirection)]
        : elevations.map((elevation) =>
            own(azimuths).map((azimuth) => directionOf(azimuth, elevation)),
          );
      joint.steer(directions, horizontal.width);
    });
  }

  /**
   * Records the sums into the matrix at `H`, for links with these users. A link without a feed is
   * silent. Eq. 13 is a Kronecker product, so its sum is a horizontal one and then a vertical one.
   */
  record(H: Pointer, userIds: readonly number[], feeds: readonly Feed[]): void {
    const { vertical } = this;
    const { scenario } = this.context;
    const { region } = this.cluster;
    const { firstAntenna, columns, rowStride } = arrayOf(scenario).antennasOf(region);
    const slants = arrayOf(scenario).slants.length;
    const antennaBytes = this.context.apart ? 8 : 8 * userCount(scenario);
    const rowBytes = antennaBytes * (this.context.apart ? columns : rowStride);
    const corner = H + firstAntenna * antennaBytes;
    const rays = vertical.scatterers.length * this.width;
    let raysBefore = 0;
    for (const { horizontal, joint, sum, apart } of this.subPaths) {
      const places = apart?.arrange(userIds);
      const jobs: GridSumJob[] = [];
      for (const { link, terms, weights, termCount, scale } of feeds) {
        for (let slant = 0; slant < slants; slant++) {
          jobs.push({
            out: (places ? places[link] : corner + 8 * userIds[link]) + slant * antennaBytes,
            terms: terms + 8 * termCount * (slant * rays + raysBefore),
            weights,
            termCount,
            scale,
          });
        }
      }
      sum.record(
        horizontal.rays(region.columns, slants * antennaBytes, horizontal.phasors),
        vertical.rays(region.rows, rowBytes, vertical.amplitudes),
        horizontal.width,
        this.amplitudes.pointer,
        jobs,
        joint?.table,
      );
      raysBefore += vertical.scatterers.length * horizontal.width;
    }
  }

  /** Changes the scale of a feed that has been recorded, on an array with one slant. */
  rescale(feed: number, scale: number): void {
    for (const { sum } of this.subPaths) sum.rescale(feed, scale);
  }

  /** Runs the recorded sums, with the scatterers' presence and phases at `time`. */
  add(time: number): void {
    let presence = 0;
    for (const { horizontal } of this.subPaths) presence += horizontal.advanceTo(time);
    if (this.kronecker) presence *= this.vertical.advanceTo(time);
    for (const { horizontal, sum, apart } of this.subPaths) {
      apart?.clear();
      if (horizontal.width > 0) sum.add(1 / Math.sqrt(presence));
    }
  }

  /** Lets go of its cluster, and keeps only what the next one can use. */
  clear(): void {
    this.scatterers = this.verticalScatterers = undefined;
    this.vertical.trim();
    this.amplitudes.releaseIfLarge();
    for (const subPath of this.subPaths) {
      subPath.horizontal.trim();
      subPath.sum.trim();
      subPath.joint?.release();
      subPath.apart?.release();
      subPath.joint = subPath.apart = undefined;
    }
  }
}

function release({ horizontal, sum }: SubPathRays): void {
  horizontal.release();
  sum.release();
}
