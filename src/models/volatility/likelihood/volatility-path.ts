import { Jet } from '../../../math/jet.js';
import type { Shock, ShockTerms } from '../shocks/shock.js';
import { type Layout, powerOf, shockCoefficients } from '../specification.js';
import { chain, type Curvature, itself, type Jacobian, weightedSum } from './chain-rule.js';
import { addProduct, addScaled, constant, dot, lagged, recur, recurBackwards, type Series, sum } from './series.js';

export interface VolatilityDerivatives {
  /** Of h. */
  readonly jacobian: Jacobian;
  /**
   * Adds Σₜ effectₜ·d²hₜ, as if the errors were linear in the parameters, and adds to `errorEffect` what each error
   * does through h. It overwrites `effect`. Running the recursion backwards spares a series for every second derivative.
   */
  addCurvature(curvature: Curvature, effect: Series, errorEffect: Series): void;
}

/** A shock term `lag` observations later, with its sample mean before the sample. */
function delayed(term: Series, lag: number): Series {
  return lagged(term, lag, sum(term) / term.length);
}

/** The adjoint of `delayed`. */
function advanced(effect: Series, lag: number): Series {
  const out = constant(sum(effect, lag) / effect.length);
  addScaled(out, 1, lagged(effect, -lag, 0));
  return out;
}

/** hₜ = σₜᵟ = ω + Σ shockᵢ(eₜ₋ᵢ) + Σ βⱼhₜ₋ⱼ at one set of parameters. Before the sample σ² is the mean of e². */
export class VolatilityPath {
  readonly h: Series;
  private readonly shocks: ShockTerms[];
  private readonly betas: number[];
  /** h before the sample, as a function of the mean of e² and of δ. */
  private readonly initial: Jet;

  constructor(
    private readonly layout: Layout,
    shock: Shock,
    private readonly x: Float64Array,
    private readonly errors: Series,
    rounding: number,
  ) {
    const logMeanSquare = new Jet(dot(errors, errors) / errors.length, 1).log();
    this.initial = logMeanSquare.times(new Jet(powerOf(layout, x) / 2, 0, 0.5)).exp();
    this.betas = layout.beta.map((beta) => x[beta]);
    this.shocks = shockCoefficients(layout).map((indices) =>
      shock.terms(
        errors,
        indices.map((index) => x[index]),
        rounding,
      ),
    );
    const input = constant(x[layout.omega]);
    this.shocks.forEach(({ values }, i) => addScaled(input, 1, delayed(values, i + 1)));
    this.h = recur(input, this.betas, this.initial.value);
  }

  /** h for the day after the sample. */
  next(): number {
    const last = this.h.length - 1;
    const news = this.shocks.reduce((total, { values }, i) => total + values[last - i], 0);
    return this.betas.reduce((total, beta, j) => total + beta * this.h[last - j], this.x[this.layout.omega] + news);
  }

  differentiate(errorJacobian: Jacobian): VolatilityDerivatives {
    const { betas, errors, h, initial, layout, x } = this;
    const args = shockCoefficients(layout).map((indices) => [errorJacobian, ...indices.map(itself)]);
    const partials = this.shocks.map((terms) => terms.partials());
    const meanSquareGradient = errorJacobian.map(({ series }) => (2 * weightedSum(errors, series)) / errors.length);
    const initialGradient = new Float64Array(x.length);
    errorJacobian.forEach(({ parameter }, k) => (initialGradient[parameter] = initial.a * meanSquareGradient[k]));
    for (const delta of layout.delta) initialGradient[delta] = initial.b;

    const inputs = new Map([[layout.omega, constant(1)]]);
    layout.beta.forEach((beta, j) => inputs.set(beta, lagged(h, j + 1, initial.value)));
    partials.forEach(({ first }, i) => {
      for (const { parameter, series } of chain(first, args[i])) {
        const input = inputs.get(parameter);
        if (input) addScaled(input, 1, delayed(series, i + 1));
        else inputs.set(parameter, delayed(series, i + 1));
      }
    });
    const jacobian = Array.from(inputs, ([parameter, input]) => ({
      parameter,
      series: recur(input, betas, initialGradient[parameter]),
    }));

    return {
      jacobian,
      addCurvature: (curvature, effect, errorEffect) => {
        const inputEffect = recurBackwards(effect, betas);
        curvature.addFeedback(inputEffect, layout.beta, jacobian, initialGradient);
        partials.forEach((shock, i) => {
          const weight = advanced(inputEffect, i + 1);
          curvature.addFunction(shock, args[i], weight);
          addProduct(errorEffect, weight, shock.first[0]);
        });
        const weight = betas.reduce((total, beta, j) => total + beta * sum(inputEffect, j + 1), 0);
        const onSquares = (2 * weight * initial.a) / errors.length;
        curvature.addSquare(constant(onSquares), errorJacobian);
        addScaled(errorEffect, onSquares, errors);
        this.addInitialCurvature(curvature, weight, errorJacobian, meanSquareGradient);
      },
    };
  }

  /** Adds the curvature of weight·initial that is its own, as if the mean of e² were linear. */
  private addInitialCurvature(curvature: Curvature, weight: number, mean: Jacobian, gradient: number[]): void {
    const { aa, ab, bb } = this.initial;
    for (const delta of this.layout.delta) {
      curvature.addPair(delta, delta, (weight * bb) / 2);
      mean.forEach((a, i) => {
        curvature.addPair(delta, a.parameter, weight * ab * gradient[i]);
        mean.forEach((b, j) =>
          curvature.addPair(a.parameter, b.parameter, (weight * aa * gradient[i] * gradient[j]) / 2),
        );
      });
    }
  }
}
