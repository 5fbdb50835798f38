import {
  erfc,
  erfcInverse,
  incompleteBeta,
  incompleteBetaInverse,
  incompleteGamma,
  incompleteGammaInverse,
} from './special.js';

export function normalDensity(z: number): number {
  return Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
}

export function normalCdf(z: number): number {
  return 0.5 * erfc(-z / Math.SQRT2);
}

export function normalQuantile(p: number): number {
  return -Math.SQRT2 * erfcInverse(2 * p);
}

/** P(χ² > x). */
export function chiSquareSurvival(x: number, degrees: number): number {
  if (x <= 0) return 1;
  if (degrees === 1) return erfc(Math.sqrt(x / 2));
  if (degrees === 2) return Math.exp(-x / 2);
  return incompleteGamma(x / 2, degrees / 2, true, true);
}

export function chiSquareQuantile(p: number, degrees: number): number {
  return 2 * incompleteGammaInverse(p, degrees / 2, false);
}

/** Of Student's t, not rescaled to unit variance. */
export function studentQuantile(p: number, degrees: number): number {
  const x = incompleteBetaInverse(2 * Math.min(p, 1 - p), degrees / 2, 0.5, false);
  return Math.sign(p - 0.5) * Math.sqrt((degrees * (1 - x)) / x);
}

/** P(X ≤ k) in n trials of probability p. */
export function binomialCdf(k: number, n: number, p: number): number {
  if (k < 0) return 0;
  return k >= n ? 1 : incompleteBeta(p, k + 1, n - k, true, true);
}
