/** A run of periods, named by its year or else by its last period. */
export interface Window {
  readonly name: string;
  readonly first: string;
  readonly last: string;
}
