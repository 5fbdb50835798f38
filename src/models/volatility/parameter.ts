/** A searched parameter. Its bounds are for returns scaled to unit variance. */
export interface Parameter {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** The search moves 1/value, and the bounds are on that. */
  readonly reciprocal?: boolean;
}
