// What the reader of HDF5 files and its thread say to each other.
import type { Metadata } from 'h5wasm';

export interface Source {
  readonly descriptor: number;
  readonly size: number;
}

/** An object of the file, with those of its attributes that we know. */
export interface Item {
  readonly path: string;
  readonly kind: 'group' | 'dataset' | 'link' | 'other' | 'damaged';
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly metadata?: Metadata;
  /** The filter that the library lacks, if the dataset has one. */
  readonly unknownFilter?: string;
}

export interface Requests {
  /** The objects at these paths. */
  items(paths: readonly string[]): Item[];
  /** The names in a group. */
  names(path: string): string[];
  /** The paths of the objects that a dataset of references names, from `first` on. */
  references(path: string, first: number, count: number): string[];
  /** A block of a dataset, little-endian and with the last axis fastest. */
  read(
    path: string,
    starts: readonly number[],
    counts: readonly number[],
    bytes: number,
  ): Uint8Array;
}

export type Request = {
  [Name in keyof Requests]: [Name, Parameters<Requests[Name]>];
}[keyof Requests];
