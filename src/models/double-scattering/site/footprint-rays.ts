import { amplitudeOf, elementGainDb, scatteredField } from '../../../array/patterns.js';
import type { GaussianKey } from '../../../kernel/gaussian-key.js';
import { Block, type Pointer, SLACK_BYTES } from '../../../kernel/kernel.js';
import { PlaneWaves } from '../../../kernel/plane-waves.js';
import {
  arrayOf,
  meanColumnPower,
  polarizationCount,
  polarizationOf,
  scatteredShare,
  wavelengthM,
} from '../../../scenario/derived.js';
import type { RandomKey } from '../../random-key.js';
import type { Link } from '../../world.js';
import { ArrayRays, type RayContext } from '../channel/array-rays.js';
import type { RayFrame } from '../channel/cluster-rays.js';
import type { CompactCluster } from '../world/compact.js';
import { scattererDirection } from '../world/geometry.js';

/**
 * One cluster's part of the ray sum on a site. Plane waves join it to the ground, and scatterer ℓ takes
 * Σ_r G_ℓr·exp(j2π·d_r·x/λ)/√N from a user at x. All users share G and the N directions d.
 */
export class FootprintRays {
  readonly array: ArrayRays;
  private readonly ground: PlaneWaves;
  /** A complex 1, and then for each of a user's polarisations, G as waves × slants × scatterers. */
  private readonly memory: Block;
  private gainBytes = 0;
  private userIds: readonly number[] = [];
  private weights: number[] = [];
  private readonly places = new Map<number, number>();
  /** The recorded sums no longer match the scatterers or the links. */
  private stale = true;
  private draws: RandomKey | undefined;
  private key: GaussianKey = [0, 0];
  private readonly power: number;
  private cluster!: CompactCluster;

  constructor(private readonly context: RayContext) {
    const { kernel, scratch, scenario } = context;
    this.array = new ArrayRays(context);
    this.ground = new PlaneWaves(kernel, scratch);
    this.memory = new Block(kernel);
    this.power = (meanColumnPower(scenario) * scatteredShare(scenario)) / scenario.site!.rays;
  }

  /** Takes up a cluster, when it is new or has been cleared. */
  begin(cluster: CompactCluster): void {
    this.array.begin((this.cluster = cluster).shape);
    this.draws = undefined;
  }

  /** Adds this cluster's rays to its users' columns of the matrix at `H`. */
  addTo(
    H: Pointer,
    cluster: CompactCluster,
    { time, draws, userPositions, userGains }: RayFrame,
  ): void {
    const { array, ground, userIds, weights, power } = this;
    if (cluster !== this.cluster || draws !== this.draws) {
      array.load((this.cluster = cluster));
      if (draws !== this.draws) this.drawDirections(draws);
      this.drawGains();
      this.stale = true;
    }
    if (this.stale) this.record(H);
    for (let link = 0; link < userIds.length; link++) {
      const user = userIds[link];
      ground.setPoint(
        link,
        userPositions![3 * user],
        userPositions![3 * user + 1],
        Math.sqrt(power * weights[link] * (userGains ? userGains[user] : 1)),
        this.gainsFor(polarizationOf(this.context.scenario, user)),
      );
    }
    ground.sum();
    array.add(time);
  }

  /** Takes the links to this cluster, in order of user. */
  setLinks(links: readonly Link[]): void {
    const old = this.userIds;
    this.weights = links.map(({ weight }) => weight);
    if (links.length === old.length && links.every(({ userId }, i) => userId === old[i])) return;
    this.userIds = links.map(({ userId }) => userId);
    this.places.clear();
    this.stale = true;
  }

  /** Takes the new weight of a link that it already has. */
  reweigh({ userId, weight }: Link): void {
    if (this.places.size === 0) this.userIds.forEach((user, link) => this.places.set(user, link));
    this.weights[this.places.get(userId)!] = weight;
  }

  clear(): void {
    this.array.clear();
    this.ground.release();
    this.memory.releaseIfLarge();
  }

  private gainsFor(polarization: number): Pointer {
    return this.memory.pointer + 16 + polarization * this.gainBytes;
  }

  private record(H: Pointer): void {
    const columns = arrayOf(this.context.scenario).slants.length * this.array.width;
    const sums = this.ground.arrange(this.userIds.length, columns);
    const weights = this.memory.pointer;
    const feeds = this.userIds.map((_, link) => ({
      link,
      terms: sums + 8 * columns * link,
      weights,
      termCount: 1,
      scale: 1,
    }));
    this.array.record(H, this.userIds, feeds);
    this.stale = false;
  }

  private drawDirections(draws: RandomKey): void {
    const { scenario } = this.context;
    const key = (this.draws = draws).and('', this.cluster.shape.id);
    this.key = key.words('/ground-gains');
    const uniform = key.uniform('/ground-directions');
    const angles: number[] = [];
    for (let wave = 0; wave < scenario.site!.rays; wave++)
      angles.push(2 * Math.PI * uniform.next());
    this.ground.setWaves(angles, 1 / wavelengthM(scenario));
  }

  /** A gain is keyed by its scatterer's id, its wave, and the polarisations at both ends. */
  private drawGains(): void {
    const { kernel, scratch, scenario } = this.context;
    const { width, subPaths } = this.array;
    const [waves, slants] = [scenario.site!.rays, arrayOf(scenario).slants];
    const polarizations = polarizationCount(scenario.users);
    this.gainBytes = 8 * waves * slants.length * width;
    const one = this.memory.reserve(16 + polarizations * this.gainBytes + SLACK_BYTES);
    const ids = scratch.reserve(20 * width);
    const parts = [ids + 4 * width, ids + 12 * width];
    const { f32, u32, loops } = kernel;
    f32[one >>> 2] = 1;
    f32[(one >>> 2) + 1] = 0;
    let at = ids >>> 2;
    for (const { horizontal } of subPaths) {
      u32.copyWithin(at, horizontal.ids >>> 2, (horizontal.ids >>> 2) + horizontal.width);
      at += horizontal.width;
    }
    const patterns = this.patternAmplitudes();
    const [key0, key1] = this.key;
    for (let polarization = 0; polarization < polarizations; polarization++) {
      const field = scatteredField(this.cluster.shape, polarization);
      let out = this.gainsFor(polarization);
      for (let wave = 0; wave < waves; wave++) {
        if (!patterns && slants.length === 1 && field[0] === 1) {
          loops.gaussians(out, key0, key1 ^ polarization, ids, wave, width);
          out += 8 * width;
          continue;
        }
        // A vertical array needs only the vertical part of the field.
        for (let part = 0; part < slants.length; part++)
          loops.gaussians(parts[part], key0 ^ part, key1 ^ polarization, ids, wave, width);
        const [vertical, horizontal] = [parts[0] >>> 2, parts[slants.length - 1] >>> 2];
        for (const slant of slants) {
          const [fromVertical, fromHorizontal] = [slant[0] * field[0], slant[1] * field[1]];
          for (let i = 0; i < 2 * width; i++, out += 4) {
            const gain = fromVertical * f32[vertical + i] + fromHorizontal * f32[horizontal + i];
            f32[out >>> 2] = patterns ? gain * patterns[i >> 1] : gain;
          }
        }
      }
    }
  }

  /** The root of the array's gain towards each scatterer, unless it is isotropic. */
  private patternAmplitudes(): Float64Array | undefined {
    const { pattern } = arrayOf(this.context.scenario);
    if (pattern !== 'sector') return undefined;
    const amplitudes = new Float64Array(this.array.width);
    let first = 0;
    for (const { horizontal } of this.array.subPaths) {
      horizontal.scatterers.objects.forEach((scatterer, i) => {
        amplitudes[first + i] = amplitudeOf(
          elementGainDb(pattern, ...scattererDirection(scatterer)),
        );
      });
      first += horizontal.width;
    }
    return amplitudes;
  }
}
