"""The compiled log-likelihood of each location, with its hand-written adjoint.

Arrays by day and band are flat, one padded row a day. A name ending in `_pull` is the derivative of the
log-likelihood with respect to that quantity. Nothing here checks bounds: `likelihood.pack` sizes the arrays.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from agespread.model.lanes import LANES, Width, exp, item, load, log, store, where_positive, zeros

# Deaths are convolved for this many days at once, which is enough to keep the multipliers busy.
BLOCK = (0,) * 8
BLOCK_DAYS = len(BLOCK) * LANES
LAG_GROUP = 2 * LANES
_TINY = 1e-300

# Only `evaluate` is called from Python. Wrappers for the others would double the time to compile.
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_compiled = njit(fastmath={"contract"}, **_INNER)
_inlined = njit(fastmath={"contract"}, forceinline=True, **_INNER)
_summing = njit(fastmath={"contract", "reassoc"}, **_INNER)


class Data(NamedTuple):
    """All locations' inputs, end to end. Each `*_start` says where a location's or a series' part begins."""

    seed_days: int
    children: int
    child_lanes: np.ndarray
    seed_share: np.ndarray
    generation_time: np.ndarray
    death_delay: np.ndarray
    """Padded with zeros to whole groups of lags."""
    yet_to_die: np.ndarray
    """The share of deaths that come more than a delay after infection, from the longest delay down."""
    inverse_population: np.ndarray
    contacts: np.ndarray
    """By location, direction (as given, transposed), regime, band and padded band."""
    mobility_band: np.ndarray
    day_start: np.ndarray
    regime: np.ndarray
    time_period: np.ndarray
    log_mobility: np.ndarray
    """By component, mobility band and day."""
    series_start: np.ndarray
    series_bands: np.ndarray
    """A series is one location's counts for one range of bands."""
    daily_start: np.ndarray
    total_start: np.ndarray
    """Within a series, counts of single days come first, in order, and totals over periods follow."""
    observed_days: np.ndarray
    least: np.ndarray
    most: np.ndarray


class Rates(NamedTuple):
    """By location: what the kernel takes, and the shape in which it returns derivatives."""

    transmission: np.ndarray
    ifr: np.ndarray
    seed: np.ndarray
    eased: np.ndarray
    upswing: np.ndarray
    """By time period."""
    dispersion: np.ndarray


@_compiled
def _multipliers(data: Data, location: int, eased: float, upswing: np.ndarray, stride: int) -> np.ndarray:
    """Zero for children, whose contacts mobility does not scale."""
    first, end = data.day_start[location], data.day_start[location + 1]
    days = end - first
    upswing_by_day = upswing[data.time_period[first:end]]
    by_mobility_band = np.empty((data.log_mobility.shape[1], days))
    for band in range(len(by_mobility_band)):
        base_part = data.log_mobility[0, band, first:end]
        eased_part = data.log_mobility[1, band, first:end]
        upswing_part = data.log_mobility[2, band, first:end]
        row = by_mobility_band[band]
        for day in range(days):
            row[day] = exp(base_part[day] + eased * eased_part[day] + upswing_by_day[day] * upswing_part[day])
    multipliers = np.zeros((days, stride))
    for band in range(data.children, data.mobility_band.shape[1]):
        row = by_mobility_band[data.mobility_band[location, band]]
        column = multipliers[:, band]
        for day in range(days):
            column[day] = row[day]
    return multipliers


@_summing
def _multipliers_adjoint(data: Data, location: int, log_pull: np.ndarray, pull: Rates) -> None:
    first, end = data.day_start[location], data.day_start[location + 1]
    days = end - first
    eased_pull, upswing_pull = np.zeros(days), np.zeros(days)
    for band in range(data.children, data.mobility_band.shape[1]):
        eased_part = data.log_mobility[1, data.mobility_band[location, band], first:end]
        upswing_part = data.log_mobility[2, data.mobility_band[location, band], first:end]
        column = log_pull[:, band]
        for day in range(days):
            eased_pull[day] += column[day] * eased_part[day]
            upswing_pull[day] += column[day] * upswing_part[day]
    pull.eased[location] = eased_pull.sum()
    pull.upswing[location] = 0
    for day in range(days):
        pull.upswing[location, data.time_period[first + day]] += upswing_pull[day]


@_inlined
def _weighted_rows(weights: np.ndarray, lags: int, rows: np.ndarray, start: int, step: int, width: Width) -> Any:
    """The sum over lags of a weight times the row that many steps from `start`."""
    # Two sums hide the latency of adding. The nearest row, which is the last to be ready, comes last.
    even, odd = zeros(width), zeros(width)
    lag = lags
    while lag > 1:
        even += item(weights, lag - 1) * load(rows, start + lag * step, width)
        odd += item(weights, lag - 2) * load(rows, start + (lag - 1) * step, width)
        lag -= 2
    if lag:
        even += item(weights, 0) * load(rows, start + step, width)
    return even + odd


@_inlined
def _mix(data: Data, matrix: int, sources: np.ndarray, width: Width, child_width: Width) -> Any:
    """Two products with a contact matrix: over its adult cells, and over those with a child on either side.

    `sources` holds the row for the second, and then the one for the first.
    """
    stride = len(width) * LANES
    mobile, fixed, to_children = zeros(width), zeros(width), zeros(child_width)
    for band in range(data.children):
        fixed += item(sources, band) * load(data.contacts, matrix + band * stride, width)
    for band in range(data.children, data.mobility_band.shape[1]):
        mobile += item(sources, stride + band) * load(data.contacts, matrix + band * stride, width)
        to_children += item(sources, band) * load(data.contacts, matrix + band * stride, child_width)
    return mobile, fixed + to_children * load(data.child_lanes, 0, child_width)


@_inlined
def _matrix_offset(data: Data, location: int, transposed: int, day: int) -> int:
    _, directions, regimes, bands, stride = data.contacts.shape
    regime = data.regime[data.day_start[location] + day]
    return ((location * directions + transposed) * regimes + regime) * bands * stride


@_compiled
def _renewal(
    data: Data, location: int, rates: Rates, multipliers: np.ndarray, width: Width, child_width: Width
) -> np.ndarray:
    """Infections, then what the adjoint needs: the infectious, the susceptible share and the force's parts."""
    days, stride = multipliers.shape
    course = np.empty((5, days, stride))
    infections, infectious, susceptible, mobile_force, force = (
        course[0],
        course[1],
        course[2],
        course[3],
        course[4],
    )
    sources = np.empty(2 * stride)
    infected = np.zeros(stride)
    for day in range(days):
        at = day * stride
        if day < data.seed_days:
            new = rates.seed[location] * load(data.seed_share, 0, width)
        else:
            lags = min(day, len(data.generation_time))
            spreading = _weighted_rows(data.generation_time, lags, infections, at, -stride, width)
            store(infectious, at, spreading)
            store(sources, 0, spreading)
            store(sources, stride, spreading * load(multipliers, at, width))
            mobile, fixed = _mix(data, _matrix_offset(data, location, 0, day), sources, width, child_width)
            mobile = mobile * load(multipliers, at, width)
            store(mobile_force, at, mobile)
            store(force, at, mobile + fixed)
            share = 1.0 - load(infected, 0, width) * load(data.inverse_population, location * stride, width)
            share = where_positive(share, share)
            store(susceptible, at, share)
            new = share * load(rates.transmission, location * stride, width) * (mobile + fixed)
        store(infections, at, new)
        store(infected, 0, load(infected, 0, width) + new)
    return course


@_compiled
def _renewal_adjoint(
    data: Data,
    location: int,
    rates: Rates,
    multipliers: np.ndarray,
    course: np.ndarray,
    infections_pull: np.ndarray,
    pull: Rates,
    width: Width,
    child_width: Width,
) -> np.ndarray:
    """Walk the days backwards. Returns the pull on the log multipliers."""
    days, stride = multipliers.shape
    infectious, susceptible, mobile_force, force = course[1], course[2], course[3], course[4]
    infectious_pull, log_pull = np.empty((days, stride)), np.empty((days, stride))
    sources = np.empty(2 * stride)
    infected_pull, seed_pull, transmission_pull = np.zeros(stride), np.zeros(stride), np.zeros(stride)
    here = location * stride
    for day in range(days - 1, -1, -1):
        at = day * stride
        lags = min(days - 1 - day, len(data.generation_time))
        new_pull = _weighted_rows(data.generation_time, lags, infectious_pull, at, stride, width)
        new_pull += load(infections_pull, at, width) + load(infected_pull, 0, width)
        if day < data.seed_days:
            store(seed_pull, 0, load(seed_pull, 0, width) + new_pull * load(data.seed_share, 0, width))
            store(infectious_pull, at, zeros(width))
            store(log_pull, at, zeros(width))
            continue
        share, transmission = load(susceptible, at, width), load(rates.transmission, here, width)
        risk_pull = new_pull * load(force, at, width)
        store(transmission_pull, 0, load(transmission_pull, 0, width) + risk_pull * share)
        depletion = where_positive(share, risk_pull * transmission * load(data.inverse_population, here, width))
        store(infected_pull, 0, load(infected_pull, 0, width) - depletion)
        force_pull = new_pull * share * transmission
        store(sources, 0, force_pull)
        store(sources, stride, force_pull * load(multipliers, at, width))
        mobile, fixed = _mix(data, _matrix_offset(data, location, 1, day), sources, width, child_width)
        mobile = mobile * load(multipliers, at, width)
        store(infectious_pull, at, mobile + fixed)
        from_column = load(sources, 0, width) * load(mobile_force, at, width)
        store(log_pull, at, from_column + mobile * load(infectious, at, width))
    pull.seed[location] = seed_pull.sum()
    store(pull.transmission, here, load(transmission_pull, 0, width))
    return log_pull


@_inlined
def _convolve(
    weights: np.ndarray,
    source: np.ndarray,
    first: int,
    last: int,
    direction: int,
    target: np.ndarray,
    span: range,
) -> None:
    """Fill the `span` of `target` from `source`, which is zero outside first..last, looking back or ahead."""
    for day in range(span.start, span.stop, BLOCK_DAYS):
        end = day + BLOCK_DAYS - 1
        shortest, longest = (day - last, end - first) if direction < 0 else (first - end, last - day)
        total = zeros(BLOCK)
        # Lags a vector apart read mostly the same vectors, so taking them in pairs halves the loads.
        for group in range(max(shortest - 1, 0) // LAG_GROUP * LAG_GROUP, min(longest, len(weights)), LAG_GROUP):
            for lag in range(group + 1, group + LANES + 1):
                at = day + direction * lag
                total += item(weights, lag - 1) * load(source, at, BLOCK)
                total += item(weights, lag - 1 + LANES) * load(source, at + direction * LANES, BLOCK)
        store(target, day, total)


@_inlined
def _period_weights(data: Data, observation: int) -> Any:
    """The first day whose infections can die in a period, and two series that differ by the share that do."""
    first, last = data.observed_days[observation, 0], data.observed_days[observation, 1]
    start = max(first - len(data.death_delay), 0)
    no_delay = len(data.yet_to_die) // 2
    before, after = no_delay - (first - 1 - start), no_delay - (last - start)
    return (
        start,
        data.yet_to_die[before : before + last - start],
        data.yet_to_die[after : after + last - start],
    )


@_summing
def _period_total(fatal: np.ndarray, before: np.ndarray, after: np.ndarray) -> float:
    total = 0.0
    for day in range(len(before)):
        total += fatal[day] * (before[day] - after[day])
    return total


@_compiled
def _negative_binomial(
    expected: np.ndarray, least: np.ndarray, most: np.ndarray, dispersion: float, expected_pull: np.ndarray
) -> tuple[float, float]:
    """The terms that depend on the expectations, and their pull on the dispersion."""
    terms, dispersion_terms = np.empty(len(expected)), np.empty(len(expected))
    for index in range(len(expected)):
        mean, count = expected[index] + _TINY, least[index]
        inverse = 1 / (mean + dispersion)
        log_rest = log(dispersion * inverse)
        # `log` does not pass on a number that is not finite, so the last term does.
        terms[index] = count * log(mean * inverse) + dispersion * log_rest + 0 * mean
        expected_pull[index] = dispersion * inverse * (count / mean - 1)
        dispersion_terms[index] = log_rest + (mean - count) * inverse
    value, dispersion_pull = _sum(terms), _sum(dispersion_terms)
    for index in range(len(expected)):
        if most[index] > least[index]:
            mean = expected[index] + _TINY
            log_ratio, extra, harmonic = _interval(mean, least[index], most[index], dispersion)
            value += log_ratio
            expected_pull[index] += extra * dispersion / (mean * (mean + dispersion))
            dispersion_pull += harmonic - extra / (mean + dispersion)
    return value, dispersion_pull


@_summing
def _sum(terms: np.ndarray) -> float:
    total = 0.0
    for index in range(len(terms)):
        total += terms[index]
    return total


@_compiled
def _interval(mean: float, least: float, most: float, dispersion: float) -> tuple[float, float, float]:
    """The log of an interval's probability over its least count's, and two means over the interval."""
    weight, total, extra, harmonic, mean_harmonic, log_scale = 1.0, 1.0, 0.0, 0.0, 0.0, 0.0
    for count in range(int(least), int(most)):
        weight *= (count + dispersion) / (count + 1) * mean / (mean + dispersion)
        harmonic += 1 / (count + dispersion)
        total += weight
        extra += weight * (count + 1 - least)
        mean_harmonic += weight * harmonic
        if total > 1e100:
            log_scale += math.log(total)
            weight, extra, mean_harmonic, total = weight / total, extra / total, mean_harmonic / total, 1.0
    return math.log(total) + log_scale, extra / total, mean_harmonic / total


@_compiled
def _deaths(data: Data, location: int, rates: Rates, infections: np.ndarray, pull: Rates, width: Width) -> Any:
    """The log-likelihood of a location's counts, and its pull on the infections."""
    days, stride = infections.shape
    # A margin of zeros either side lets whole blocks be loaded at the ends.
    margin, padded = 2 * BLOCK_DAYS, days + 4 * BLOCK_DAYS
    fatal, daily, daily_pull, fatal_pull = (
        np.zeros(padded),
        np.zeros(padded),
        np.zeros(padded),
        np.zeros(padded),
    )
    by_day, pull_by_day = fatal[margin : margin + days], fatal_pull[margin : margin + days]
    infections_pull = np.zeros((days, stride))
    value = pull.dispersion[location] = 0.0
    for series in range(data.series_start[location], data.series_start[location + 1]):
        start, totals, end = data.daily_start[series], data.total_start[series], data.daily_start[series + 1]
        bands = range(data.series_bands[series, 0], data.series_bands[series, 1] + 1)
        observed = data.observed_days[start:end, 1]
        needed = observed.max()
        # Summing over bands first leaves one convolution a series.
        by_day[:] = 0
        for band in bands:
            ifr, column = rates.ifr[location, band], infections[:, band]
            for day in range(needed):
                by_day[day] += ifr * column[day]

        expected, expected_pull = np.empty(end - start), np.empty(end - start)
        singles = totals - start
        first, last = (margin + observed[0], margin + observed[singles - 1]) if singles else (margin, margin - 1)
        _convolve(data.death_delay, fatal, margin, last, -1, daily, range(first, last + 1))
        for index in range(singles):
            expected[index] = daily[margin + observed[index]]
        for index in range(singles, end - start):
            since, before, after = _period_weights(data, start + index)
            expected[index] = _period_total(by_day[since:], before, after)

        term, dispersion_pull = _negative_binomial(
            expected, data.least[start:end], data.most[start:end], rates.dispersion[location], expected_pull
        )
        value += term
        pull.dispersion[location] += dispersion_pull

        daily_pull[:] = 0
        fatal_pull[:] = 0
        for index in range(singles):
            daily_pull[margin + observed[index]] += expected_pull[index]
        _convolve(data.death_delay, daily_pull, first, last, 1, fatal_pull, range(margin, last))
        for index in range(singles, end - start):
            since, before, after = _period_weights(data, start + index)
            reached, weight = pull_by_day[since:], expected_pull[index]
            for day in range(len(before)):
                reached[day] += weight * (before[day] - after[day])
        for band in bands:
            column = infections_pull[:, band]
            for day in range(needed):
                column[day] += pull_by_day[day]

    ifr_row, ifr_pull = load(rates.ifr, location * stride, width), zeros(width)
    for at in range(0, days * stride, stride):
        row = load(infections_pull, at, width)
        ifr_pull += row * load(infections, at, width)
        store(infections_pull, at, row * ifr_row)
    store(pull.ifr, location * stride, ifr_pull)
    return value, infections_pull


@njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
def evaluate(
    data: Data,
    first: int,
    end: int,
    rates: Rates,
    values: np.ndarray,
    pull: Rates,
    width: Width,
    child_width: Width,
) -> None:
    """Fill `values` and `pull` for a run of locations. Each is independent, so threads cannot change a digit."""
    for location in range(first, end):
        stride = len(width) * LANES
        multipliers = _multipliers(data, location, rates.eased[location], rates.upswing[location], stride)
        course = _renewal(data, location, rates, multipliers, width, child_width)
        values[location], infections_pull = _deaths(data, location, rates, course[0], pull, width)
        log_pull = _renewal_adjoint(
            data, location, rates, multipliers, course, infections_pull, pull, width, child_width
        )
        _multipliers_adjoint(data, location, log_pull, pull)
