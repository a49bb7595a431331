import numpy as np
from scipy import stats

from stochsim import ActivityNetwork, estimate
from wrong_answers import wrong

NETWORK = ActivityNetwork.elmaghraby()
CHEAPER = NETWORK.with_means({2: 10, 4: 18.5})


@wrong("15.4", "risk", says="same uniforms")
def fresh_uniforms(n, rng):
    u, v = rng.random((2, n, 13))
    after = CHEAPER.conditional_sf(u, 90)
    return estimate(after - NETWORK.conditional_sf(v, 90))


@wrong("15.4", "risk", says="rather than indicators")
def no_conditioning(n, rng):
    u = rng.random((n, 13))
    return estimate((CHEAPER(u) > 90) & (NETWORK(u) <= 90))


@wrong("15.5", "claims", says="sizes of their first claims")
def only_the_counts_shared(n, rng):
    cdfs = stats.poisson.cdf(np.arange(100), [[20], [21]])
    u = rng.random(n)
    few, many = (np.searchsorted(cdf, u) for cdf in cdfs)
    return estimate(rng.gamma(many) - rng.gamma(few))


@wrong("15.5", "claims", says="uniform behind the count")
def only_the_sizes_shared(n, rng):
    totals = rng.exponential(size=(60, n)).cumsum(axis=0)
    few, many = totals[rng.poisson([[20], [21]], (2, n)) - 1, np.arange(n)]
    return estimate(many - few)


def profits(s, S, demands, arrives, *, by_order=False):
    seasons = np.arange(demands.shape[1])
    stock, total, orders = np.full(len(seasons), S), 0, 0 * seasons
    for demand, today in zip(demands, arrives, strict=True):
        sold = np.minimum(demand, stock)
        stock = stock - sold
        comes = (stock < s) & (arrives[orders, seasons] if by_order else today)
        orders += stock < s
        total += 2 * sold - 0.1 * stock - comes * (10 + S - stock)
        stock = np.where(comes, S, stock)
    return total / len(demands)


def gain(n, rng, *, values=101, arrival=0.95, s=0, **how):
    demands = rng.integers(values, size=(100, n))
    luck = demands, rng.random((100, n)) < arrival
    new = profits(55 + s, 160, *luck, **how)
    return estimate(new - profits(50 + s, 156, *luck, **how))


@wrong("15.7", "by_day", says="not for each order")
def synchronised_by_order(n, rng):
    return gain(n, rng, by_order=True)


@wrong("15.7", "by_day", says="every order arrive")
def no_breakdowns(n, rng):
    return gain(n, rng, arrival=1)


@wrong("15.7", "by_day", says="reach 100")
def demand_below_100(n, rng):
    return gain(n, rng, values=100)


@wrong("15.7", "by_day", says="strictly below s")
def orders_at_s(n, rng):
    return gain(n, rng, s=1)
