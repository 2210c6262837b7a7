"""The channel of Guerra and Abrão (2022) as a product of the paper's matrices.

It follows the paper and the readings of docs/reference/model.md, and shares no code with xlchan.
A ULA is treated as a UPA with one row, whose clusters have one vertical scatterer. Pairs are in the
order (z, y), so that antennas are numbered row by row.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Counts = NDArray[np.int64]

# Tables 1 and 3. Spacings are in wavelengths.
WAVELENGTH_M = 299_792_458 / 2.6e9
D_R = 0.5
D_S = 5.0
CLUSTERS = 20
VISIBLE_CLUSTERS = 4
CLUSTER_SCATTERERS = 31
USER_SCATTERERS = 5
CLUSTER_SPREAD = 7 * np.pi / 8
USER_SPREAD = 3 * np.pi / 4
# The mean and the standard deviation of the natural logarithm.
SLOPE = (0.7, 0.8)
REGION_ANTENNAS = (np.log(50), 0.2)


@dataclass(frozen=True)
class Rates:
    """λ_g, λ_r and D of one population."""

    birth: float
    death: float
    coherence_m: float

    def step(self, spacing: float) -> tuple[float, float]:
        """The chance of survival (eqs. 19, 21) and the mean number of births (eqs. 20, 22)."""
        survival = np.exp(-self.death * spacing * WAVELENGTH_M / self.coherence_m)
        return survival, self.birth / self.death * (1 - survival)


@dataclass(frozen=True)
class BirthDeath:
    clusters: Rates
    scatterers: Rates


@dataclass(frozen=True)
class Scenario:
    shape: tuple[int, int] = (1, 256)
    users: int = 16
    birth_death: BirthDeath | None = None
    db_per_metre: bool = False
    shared_gains: bool = False


PRESETS = {
    "paper-static": Scenario(),
    "paper-upa": Scenario(shape=(16, 16)),
    # Table 4
    "paper-quasi-static": Scenario(birth_death=BirthDeath(Rates(80, 8, 100), Rates(20, 2, 100))),
    "paper-dynamic": Scenario(birth_death=BirthDeath(Rates(200, 16, 50), Rates(20, 4, 80))),
}


def populations(rng: Generator, scenario: Scenario) -> tuple[Counts, Counts]:
    """S_i of each cluster that has scatterers, and S_k of each user, after K steps."""
    S_i = np.full(CLUSTERS, CLUSTER_SCATTERERS)
    S_k = np.full(scenario.users, USER_SCATTERERS)
    if scenario.birth_death:
        cluster_survival, mu_c = scenario.birth_death.clusters.step(D_R)
        survival, mu = scenario.birth_death.scatterers.step(D_S)
        for _ in range(scenario.users):
            # Algorithm 2 updates the clusters, and then the scatterers of each by Algorithm 1.
            survivors = S_i[rng.random(S_i.size) < cluster_survival]
            S_i = np.append(survivors, np.full(rng.poisson(mu_c), CLUSTER_SCATTERERS))
            S_i = rng.binomial(S_i, survival) + rng.poisson(mu, S_i.size)
            S_k = rng.binomial(S_k, survival) + rng.poisson(mu, S_k.size)
    return S_i[S_i > 0], S_k


def complex_normal(rng: Generator, shape: tuple[int, ...], variance: float = 1) -> Complex:
    parts = rng.normal(scale=np.sqrt(variance / 2), size=(*shape, 2))
    return parts.view(np.complex128)[..., 0]


def angles(rng: Generator, count: int) -> Real:
    return rng.uniform(-np.pi / 2, np.pi / 2, count)


def correlation(size: int, spacing: float, S: int, centres: Real, spread: float) -> Complex:
    """A matrix for each centre angle, of the form that eqs. 7, 8, 14, 15, 17 and 18 share."""
    ell = np.arange(S) - (S - 1) / 2
    sines = np.sin(centres[:, None] + ell * spread / max(S - 1, 1))
    m = np.arange(size)
    # An entry depends only on m - n, and is conjugated when that changes its sign.
    by_lag = np.exp(-2j * np.pi * spacing * m[:, None] * sines[:, None, :]).mean(axis=-1)
    return np.hstack([by_lag[:, :0:-1].conj(), by_lag])[:, m[:, None] - m + size - 1]


def hermitian_root(R: Complex) -> Complex:
    eigenvalues, U = np.linalg.eigh(R)
    return (U * np.sqrt(eigenvalues.clip(0))[..., None, :]) @ U.conj().mT


def region(rng: Generator, shape: tuple[int, int]) -> tuple[Counts, Counts]:
    """The rows and the columns of a visibility region."""
    length = max(1, round(rng.lognormal(*REGION_ANTENNAS)))
    side = length if shape[0] == 1 else round(np.sqrt(length))
    firsts = rng.integers(shape) - side // 2
    z, y = (
        np.arange(max(first, 0), min(first + side, size))
        for first, size in zip(firsts, shape, strict=True)
    )
    return z, y


def taper(z: Counts, y: Counts, psi: float, db_per_metre: bool) -> Real:
    """The power of eqs. 6 and 12, as a diagonal matrix with a trace of 1."""
    p_z, p_y = (D_R * (a - np.ceil((a[0] + a[-1]) / 2)) for a in (z, y))
    wavelengths = np.hypot(p_z[:, None], p_y).ravel()
    rho = 10 ** (-psi * (wavelengths * WAVELENGTH_M / 10 if db_per_metre else wavelengths))
    return np.diag(rho / rho.sum())


def array_side(rng: Generator, scenario: Scenario, S_z: int, S_y: int) -> Complex:
    """The three factors to the left of G in eq. 4, which are common to a cluster's users."""
    rows, columns = scenario.shape
    z, y = region(rng, scenario.shape)
    antennas = (z[:, None] * columns + y).ravel()
    Upsilon = np.arange(rows * columns)[:, None] == antennas  # eqs. 5, 11
    rho = taper(z, y, rng.lognormal(*SLOPE), scenario.db_per_metre)
    [R_z] = correlation(z.size, D_R, S_z, angles(rng, 1), CLUSTER_SPREAD)  # eq. 15
    [R_y] = correlation(y.size, D_R, S_y, angles(rng, 1), CLUSTER_SPREAD)  # eqs. 7, 14
    return Upsilon @ (np.sqrt(rho) @ hermitian_root(np.kron(R_z, R_y)))  # eq. 13


def user_side(rng: Generator, S_z: int, S_y: int, S_k: Counts, planar: bool) -> list[Complex]:
    """For each user of a cluster, R̃^½ of eq. 4 times that cluster's rows of D in eq. 9."""
    phi, alpha = angles(rng, S_k.size), angles(rng, S_k.size)
    R_z = correlation(S_z, D_S, S_z, phi, USER_SPREAD)  # eq. 18
    R_y = correlation(S_y, D_S, S_y, alpha if planar else -alpha, USER_SPREAD)  # eqs. 17, 8
    # On a UPA, eq. 16 has 961 rows. But its root is the Kronecker product of the two roots, and a
    # block of ones is a Kronecker product too, so each axis is multiplied by itself.
    return [
        np.kron(root_z @ np.ones((S_z, 1)), root_y @ np.ones((S_y, count)))
        for root_z, root_y, count in zip(hermitian_root(R_z), hermitian_root(R_y), S_k, strict=True)
    ]


def channel(rng: Generator, scenario: Scenario) -> Complex:
    """H of eq. 2 in a new world. A user without scatterers or clusters has a column of zeros."""
    rows, columns = scenario.shape
    planar = rows > 1
    S_i, S_k = populations(rng, scenario)
    ranks = rng.permuted(np.tile(np.arange(S_i.size), (scenario.users, 1)), axis=1)
    visible = ranks < VISIBLE_CLUSTERS
    g = [complex_normal(rng, (count,)) for count in S_k]
    H = np.zeros((rows * columns, scenario.users), complex)
    mean_power = np.zeros(scenario.users)
    # Eq. 3, a block at a time. D is zero in the rows of the clusters that a user does not see.
    for i, S_y in enumerate(S_i):
        S_z = S_y if planar else 1
        S = S_z * S_y
        users = np.flatnonzero(visible[:, i])
        left = array_side(rng, scenario, S_z, S_y)
        G = None
        for k, right in zip(users, user_side(rng, S_z, S_y, S_k[users], planar), strict=True):
            if G is None or not scenario.shared_gains:
                G = complex_normal(rng, (left.shape[1], S), 1 / S)
            H[:, k] += left @ (G @ (right @ g[k]))  # eqs. 3, 4
            # The mean of this term's power over G and g, since rho·R has a trace of 1.
            mean_power[k] += np.vdot(right, right).real / S
    return H / np.sqrt(np.where(mean_power > 0, mean_power, 1))
