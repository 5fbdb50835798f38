import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Loads a stdlib function on first use: together they add a noticeable delay to every start and every worker. */
function lazy<Args extends unknown[]>(name: string): (...args: Args) => number {
  let loaded: ((...args: Args) => number) | undefined;
  return (...args) => {
    const compute: (...args: Args) => number = loaded ?? require(`@stdlib/math-base-special-${name}`);
    loaded = compute;
    return compute(...args);
  };
}

export const logGamma = lazy<[x: number]>('gammaln');
export const digamma = lazy<[x: number]>('digamma');
export const trigamma = lazy<[x: number]>('trigamma');
export const erfc = lazy<[x: number]>('erfc');
export const erfcInverse = lazy<[p: number]>('erfcinv');
export const incompleteGamma = lazy<[x: number, shape: number, regularised: boolean, upper: boolean]>('gammainc');
export const incompleteGammaInverse = lazy<[p: number, shape: number, upper: boolean]>('gammaincinv');
export const incompleteBeta = lazy<[x: number, a: number, b: number, regularised: boolean, upper: boolean]>('betainc');
export const incompleteBetaInverse = lazy<[p: number, a: number, b: number, upper: boolean]>('betaincinv');
