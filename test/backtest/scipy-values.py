"""Writes scipy-values.json: every statistic by its textbook formula, sharing no code with src/backtest.

    python test/backtest/scipy-values.py > test/backtest/scipy-values.json
"""
import json

import numpy as np
from scipy import optimize, special, stats


def uniforms(count, state):
    """Park and Miller's generator, which scipy.test.ts repeats."""
    out = []
    for _ in range(count):
        state = state * 48271 % 2147483647
        out.append(state / 2147483647)
    return np.array(out)


def series(days, level, seed, blind, low):
    """Logistic losses whose scale comes in waves, and a model that misses the share `blind` of each wave."""
    u = uniforms(days, seed)
    wave = np.sin(np.arange(days) / 9) / 2
    scale = low * np.exp((1 - blind) * wave)
    var = scale * np.log(level / (1 - level))
    return np.exp(wave) * np.log(u / (1 - u)), var, var - scale * np.log(level) / (1 - level)


def bernoulli(ones, zeros, p=None):
    p = ones / max(ones + zeros, 1) if p is None else p
    return special.xlogy(ones, p) + special.xlogy(zeros, 1 - p)


def wealth(payouts):
    path, now = [1], 1
    for t, e in enumerate(payouts):
        past = payouts[:t] - 1
        stake = np.clip(past.sum() / (past**2).sum(), 0, 0.5) if t else 0
        now *= 1 + stake * (e - 1)
        path.append(now)
    return now, max(path)


def duration(flag):
    at = np.flatnonzero(flag) + 1
    censored = [d for d, is_open in ((at[0], not flag[0]), (len(flag) - at[-1], not flag[-1])) if is_open]

    def cost(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        return -law.logpdf(np.diff(at)).sum() - law.logsf(censored).sum()

    tight = dict(method="Nelder-Mead", options=dict(xatol=1e-10, fatol=1e-12))
    weibull = optimize.minimize(lambda x: cost(*np.exp(x)), [0, 3], **tight)
    exponential = optimize.minimize(lambda x: cost(1, np.exp(x[0])), [3], **tight)
    return np.exp(weibull.x[0]), 2 * (exponential.fun - weibull.fun)


def scores(loss, var, es, p):
    flag = loss > var
    return (p - flag) * (var - loss), flag * (loss - var) / (p * es) + var / es + np.log(es) - 1


def diebold_mariano(gap):
    n, centred = len(gap), gap - gap.mean()
    lags = int(4 * (n / 100) ** (2 / 9))
    covariances = [centred[k:] @ centred[: n - k] / n for k in range(lags + 1)]
    variance = covariances[0] + 2 * sum((1 - k / (lags + 1)) * covariances[k] for k in range(1, lags + 1))
    statistic = gap.mean() / np.sqrt(variance / n)
    return dict(statistic=statistic, p=2 * stats.norm.sf(abs(statistic)))


def suite(loss, var, es, level):
    n, p, flag = len(loss), 1 - level, loss > var
    x, chi = int(flag.sum()), stats.chi2.sf
    counts = np.arange(n + 1)
    kupiec = np.array([2 * (bernoulli(k, n - k) - bernoulli(k, n - k, p)) for k in counts])
    (n00, n01), (n10, n11) = [[np.sum((flag[:-1] == i) & (flag[1:] == j)) for j in (0, 1)] for i in (0, 1)]
    markov = 2 * (bernoulli(n01, n00) + bernoulli(n11, n10) - bernoulli(n01 + n11, n00 + n10))
    hit = flag - p
    design = np.column_stack([np.ones(n - 4), var[4:], *[hit[4 - k : n - k] for k in (1, 2, 3, 4)]])
    dq = np.sum((design @ np.linalg.lstsq(design, hit[4:])[0]) ** 2) / (p * level)
    shape, waits = duration(flag)
    d = loss - es
    d1, d2 = d[flag].mean(), d[d > np.quantile(d, level)].mean()
    cumulative = stats.binom.cdf(x, n, p)
    e_var, e_es = wealth(flag / p), wealth(np.maximum(loss - var, 0) / (p * (es - var)))
    pinball, fz0 = scores(loss, var, es, p)
    return dict(
        exceedances=x,
        zone="red" if cumulative >= 0.9999 else "yellow" if cumulative >= 0.95 else "green",
        kupiecStatistic=kupiec[x],
        kupiecP=chi(kupiec[x], 1),
        kupiecExactP=stats.binom.pmf(counts[kupiec >= kupiec[x] - 1e-9], n, p).sum(),
        independenceStatistic=markov,
        independenceP=chi(markov, 1),
        christoffersenStatistic=kupiec[x] + markov,
        christoffersenP=chi(kupiec[x] + markov, 2),
        dynamicQuantileStatistic=dq,
        dynamicQuantileP=chi(dq, 6),
        durationShape=shape,
        durationStatistic=waits,
        durationP=chi(waits, 1),
        violationSize=(loss - var)[flag].mean(),
        embrechtsD1=d1,
        embrechtsD2=d2,
        embrechtsD=(abs(d1) + abs(d2)) / 2,
        mcneilFreyStatistic=stats.ttest_1samp((d / var)[flag], 0).statistic,
        acerbiSzekelyZ2=1 - np.sum(loss * flag / es) / (n * p),
        quantileLoss=pinball.mean(),
        fz0=fz0.mean(),
        eVar=e_var[0],
        eVarMax=e_var[1],
        eEs=e_es[0],
        eEsMax=e_es[1],
    )


def case(days, level, seed, blind, low):
    own, true = series(days, level, seed, blind, low), series(days, level, seed, 0, 1.1)
    gap = scores(*own, 1 - level)[0] - scores(*true, 1 - level)[0]
    settings = dict(days=days, level=level, seed=seed, blind=blind, low=low)
    return dict(settings=settings, suite=suite(*own, level), dieboldMariano=diebold_mariano(gap))


CASES = [
    (250, 0.99, 11, 0.2, 0.9),
    (1000, 0.95, 7654321, 0.9, 1),
    (2500, 0.975, 99, 0.5, 0.85),
    (60, 0.9, 2147000000, 0.3, 0.8),
    (30000, 0.99, 5, 0.1, 1),
]
print(json.dumps([case(*settings) for settings in CASES]))
