import { digamma, logGamma, trigamma } from './special.js';

/** A function of two variables a and b at one point: its value, with its first and second derivatives. */
export class Jet {
  constructor(
    readonly value: number,
    readonly a = 0,
    readonly b = 0,
    readonly aa = 0,
    readonly ab = 0,
    readonly bb = 0,
  ) {}

  plus(other: Jet | number): Jet {
    const { value, a, b, aa, ab, bb } = typeof other === 'number' ? new Jet(other) : other;
    return new Jet(this.value + value, this.a + a, this.b + b, this.aa + aa, this.ab + ab, this.bb + bb);
  }

  minus(other: Jet): Jet {
    return this.plus(other.times(-1));
  }

  times(other: Jet | number): Jet {
    const { value, a, b, aa, ab, bb } = typeof other === 'number' ? new Jet(other) : other;
    return new Jet(
      this.value * value,
      this.a * value + this.value * a,
      this.b * value + this.value * b,
      this.aa * value + 2 * this.a * a + this.value * aa,
      this.ab * value + this.a * b + this.b * a + this.value * ab,
      this.bb * value + 2 * this.b * b + this.value * bb,
    );
  }

  inverse(): Jet {
    const y = 1 / this.value;
    return this.through(y, -y * y, 2 * y * y * y);
  }

  sqrt(): Jet {
    const y = Math.sqrt(this.value);
    return this.through(y, 0.5 / y, -0.25 / (y * this.value));
  }

  exp(): Jet {
    const y = Math.exp(this.value);
    return this.through(y, y, y);
  }

  log(): Jet {
    return this.through(Math.log(this.value), 1 / this.value, -1 / (this.value * this.value));
  }

  logGamma(): Jet {
    return this.through(logGamma(this.value), digamma(this.value), trigamma(this.value));
  }

  /** The chain rule, given an outer function's value and its two derivatives. */
  private through(value: number, first: number, second: number): Jet {
    const { a, b, aa, ab, bb } = this;
    return new Jet(
      value,
      first * a,
      first * b,
      first * aa + second * a * a,
      first * ab + second * a * b,
      first * bb + second * b * b,
    );
  }
}
