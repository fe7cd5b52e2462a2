// What the dataset routes return. Types only, as in api-types.ts.
import type { Frequency, Mode } from '@gosset/data';

/** An item of `GET /v1/datasets`, which gives each dataset's latest. */
export interface DatasetVersion {
  readonly name: string;
  /** Counted from 1. A number is never used twice. */
  readonly version: number;
  /** The SHA-256 of its bytes. */
  readonly hash: string;
  readonly size: number;
  readonly createdAt: string;
}

/** `GET /v1/datasets/{name[@version]}` */
export interface Dataset extends DatasetVersion {
  /** Newest first, each with the number of experiments that used it. */
  readonly versions: readonly (DatasetVersion & { readonly experiments: number })[];
  readonly schedules: readonly string[];
}

/** `PUT /v1/datasets/{name}`, with the file as the body. */
export interface StoredVersion extends DatasetVersion {
  /** False if the latest version had this content already. */
  readonly created: boolean;
}

/** `POST /v1/datasets/{name}/append`, with the file as the body and any data keys in the query. */
export interface AppendedVersion extends StoredVersion {
  readonly newPeriods: readonly string[];
  /** How many values were added, and how many changed. */
  readonly added: number;
  readonly revised: number;
  readonly notes: readonly string[];
}

/** `POST /v1/data/preview`, with a data block as the body. */
export interface DataPreview {
  /** Such as `199 monthly periods (2006-03 to 2022-09) × 12 industry × 2 variable`. */
  readonly description: string;
  readonly frequency: Frequency;
  readonly periods: { readonly count: number; readonly first: string; readonly last: string };
  /** A mode lists at most 1,000 of its `size` labels. */
  readonly modes: readonly (Mode & { readonly size: number })[];
  /** The series, and the missing values among them all. */
  readonly cells: number;
  readonly missing: number;
  readonly notes: readonly string[];
  /** Those of the notes that may mean a wrong number. */
  readonly warnings: readonly string[];
  /** The first 50 series, over the first 10 and the last 5 periods. */
  readonly columns: readonly string[];
  readonly rows: readonly { readonly period: string; readonly values: readonly (number | null)[] }[];
}
