/** A class, so that Nest can inject it. */
export abstract class ApiOptions {
  abstract readonly host: string;
  /** 0 for any free one. */
  abstract readonly port: number;
  /** True for `gosset serve`, and false for the API that another command starts for its own brief use. */
  abstract readonly isServer: boolean;
  /** The only token that a command's own API takes, so that other users of the machine stay out. */
  abstract readonly ownSecret?: string;
}
