import { Kernel, type KernelFunction } from '../../math/wasm.js';

/** The most parameters that a form has. */
const COLUMNS = 5;

/**
 * Arrays with an entry for each day, shared by every fit on the thread: nothing is read before it is written.
 * They live in WebAssembly memory, where their sums of products run several times faster.
 */
export class Workspace {
  private static kernel?: Kernel;
  private static latest?: Workspace;

  /** f₁ … fₙ₊₁. */
  readonly values: Float64Array;
  /** The derivatives of f₁ … fₙ, an array for each parameter. A form uses as many as it needs. */
  readonly jacobian: readonly Float64Array[];
  /** r − f. */
  readonly residuals: Float64Array;
  readonly weights: Float64Array;
  readonly spare: readonly Float64Array[];
  private readonly product: Float64Array;
  private readonly sumProducts: KernelFunction;
  private readonly multiply: KernelFunction;

  private constructor(
    kernel: Kernel,
    private readonly length: number,
  ) {
    const stride = 64 * Math.ceil((length + 1) / 8);
    const memory = kernel.reserve(stride * (2 * COLUMNS + 6));
    let arrays = 0;
    const array = (): Float64Array => new Float64Array(memory, stride * ++arrays, length);
    this.values = new Float64Array(memory, 0, length + 1);
    this.jacobian = Array.from({ length: COLUMNS }, array);
    this.residuals = array();
    this.weights = array();
    this.product = array();
    this.spare = Array.from({ length: COLUMNS + 2 }, array);
    this.sumProducts = kernel.function('dot');
    this.multiply = kernel.function('multiply');
  }

  /** Valid until one of another length is asked for. */
  static of(length: number): Workspace {
    if (Workspace.latest?.length !== length) {
      Workspace.kernel ??= new Kernel('series');
      Workspace.latest = new Workspace(Workspace.kernel, length);
    }
    return Workspace.latest;
  }

  /** Σ xₜyₜ, for two arrays of this workspace. */
  dot(x: Float64Array, y: Float64Array): number {
    return this.sumProducts(x.byteOffset, y.byteOffset, this.length);
  }

  /** Adds factor·Σ weightₜxₜxₜ′ to the lower triangle of a row-major matrix, where xₜ is row t of the first columns. */
  addCrossProducts(columns: readonly Float64Array[], weights: Float64Array, factor: number, matrix: number[]): void {
    const size = Math.sqrt(matrix.length);
    for (let i = 0; i < size; i++) {
      this.multiply(columns[i].byteOffset, weights.byteOffset, this.length, this.product.byteOffset);
      for (let j = 0; j <= i; j++) matrix[i * size + j] += factor * this.dot(this.product, columns[j]);
    }
  }
}
