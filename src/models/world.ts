// The world as plain, immutable data. Times are in seconds and angles in degrees.
// The array faces +x. A positive azimuth lies towards −y, and a positive elevation towards −z.
import type { Region } from '../array/geometry.js';
import type { Scenario } from '../scenario/types.js';

export type { Region };

export interface Lifespan {
  readonly bornAt: number;
  /** Infinity in a fixed population. */
  readonly diesAt: number;
}

export interface Scatterer extends Lifespan {
  /** Unique within its user, or within its axis of its cluster. */
  readonly id: number;
  /**
   * The angle of arrival at the array. A positive one lies towards −y, or towards −z for a vertical
   * scatterer. A user's scatterers have none. Without a site, nor has any after the paper's steps, where a
   * cluster's scatterers sit at eq. 7's angles for their current count, in order.
   */
  readonly angleDeg?: number;
  /** On a site with a UPA, where `angleDeg` is its azimuth. A positive one lies towards −z. */
  readonly elevationDeg?: number;
  /** On a site, if its cluster has a range: its x, y and z. */
  readonly positionM?: readonly number[];
  readonly dopplerHz: number;
  /** Which of its cluster's sub-paths it belongs to, if there are any. Vertical ones have none. */
  readonly subPath?: number;
}

/** The disc on the ground within which users see a cluster. */
export interface Footprint {
  readonly xM: number;
  readonly yM: number;
  readonly radiusM: number;
}

export interface Cluster extends Lifespan {
  readonly id: number;
  readonly region: Region;
  /** ψ of eq. 6 and eq. 12, in the scenario's taper unit. */
  readonly slope: number;
  /** A positive one lies towards −y. */
  readonly azimuthDeg: number;
  /** A positive one lies towards −z. */
  readonly elevationDeg: number;
  readonly spreadDeg: number;
  /** How far its scatterers are from the peak of its region. Without it, their waves are plane. */
  readonly rangeM?: number;
  /** In a wideband channel. */
  readonly delaySeconds?: number;
  /** If it has sub-paths: the delay of each, of which `delaySeconds` is part. */
  readonly subPathDelaysSeconds?: readonly number[];
  /** On a site. */
  readonly footprint?: Footprint;
  /** On a site: its strength against that of other clusters. */
  readonly shadowingDb?: number;
  /** If any port is crossed: its cross-polarisation ratio. */
  readonly xprDb?: number;
  /** On a site, if it has a range: the x, y and z of its centre. */
  readonly positionM?: readonly number[];
  /** In order of birth. */
  readonly scatterers: readonly Scatterer[];
  /** Those of a UPA's vertical axis; empty on a ULA, and on a site. */
  readonly verticalScatterers: readonly Scatterer[];
}

export interface User {
  /** The user's column of H. */
  readonly id: number;
  /** None on a site. */
  readonly scatterers: readonly Scatterer[];
}

/** A user sees a cluster. */
export interface Link {
  readonly userId: number;
  readonly clusterId: number;
  /** α̃ and φ̃ of eq. 8, eq. 17 and eq. 18. They are 0 on a site, which has no R̃. */
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  /** The share of the user's mean power that this link carries. It moves during fades. */
  readonly weight: number;
}

export interface WorldState {
  readonly index: number;
  readonly time: number;
  /** In order of birth. */
  readonly clusters: readonly Cluster[];
  readonly users: readonly User[];
  /** By user, then by cluster id. */
  readonly links: readonly Link[];
}

/** Whose scatterer it is: a cluster's, a cluster's on a UPA's vertical axis, or a user's. */
export type Side = 'cluster' | 'cluster-vertical' | 'user';

/**
 * Births and deaths carry their exact time. Links and outages are judged frame by frame, and carry
 * the time of the first frame that shows the change.
 */
export type ChannelEvent = { readonly time: number } & (
  | { readonly type: 'cluster-born'; readonly cluster: Cluster }
  | { readonly type: 'cluster-died'; readonly clusterId: number }
  | {
      readonly type: 'scatterer-born';
      readonly side: Side;
      readonly ownerId: number;
      readonly scatterer: Scatterer;
    }
  | {
      readonly type: 'scatterer-died';
      readonly side: Side;
      readonly ownerId: number;
      readonly scattererId: number;
    }
  | { readonly type: 'link-gained'; readonly link: Link }
  | { readonly type: 'link-lost'; readonly userId: number; readonly clusterId: number }
  | { readonly type: 'outage-began' | 'outage-ended'; readonly userId: number }
);

export interface Placement {
  /** On a site, or with a line of sight: users × (x, y, z) in metres. */
  readonly userPositions?: Float64Array;
  /** If users are unequal: the factor on each one's mean power, path loss included. */
  readonly userGains?: Float64Array;
}

export type PlacedWorld = WorldState & Placement & { readonly scenario: Scenario };

/** A world of the paper's model, with all that is needed to turn it into a channel. */
export interface World extends WorldState, Placement {
  readonly scenario: Scenario;
  /** What happened since frame `index − 1`, in order of time. */
  readonly events: readonly ChannelEvent[];
  /** @internal The time that sets the Doppler phases. Off the time axis, each frame is at 0. */
  readonly dopplerTime: number;
  /** @internal The world when the receiver made its estimate, if that was before now. */
  readonly earlier?: World;
}
