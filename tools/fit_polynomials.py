"""Prints the coefficients of csrc/arrays/kernels/decimal.h. It needs mpmath."""

import mpmath as mp

mp.mp.dps = 60


def logarithm(z: mp.mpf) -> mp.mpf:
    """ln((1 + s)/(1 - s)) = 2 s + s z P(z), where z = s**2."""
    return (2 * mp.atanh(mp.sqrt(z)) / mp.sqrt(z) - 2) / z


def short_logarithm(f: mp.mpf) -> mp.mpf:
    """log10(1 + f) = f R(f)."""
    return mp.log10(1 + f) / f


def exponential(r: mp.mpf) -> mp.mpf:
    """10**r = 1 + r ln(10) + r**2 Q(r)."""
    t = r * mp.ln10
    return mp.ln10**2 * mp.nsum(lambda n: t**n / mp.factorial(n + 2), [0, 40])


def fits() -> dict[str, list[str]]:
    largest_z, largest_r = (3 - mp.sqrt(8)) ** 2, mp.log10(2) / 2
    polynomials = {
        "P": mp.chebyfit(logarithm, [0, largest_z * 1.0001], 7),
        "Q": mp.chebyfit(exponential, [-largest_r * 1.0001, largest_r * 1.0001], 11),
        "R": mp.chebyfit(short_logarithm, [mp.sqrt(0.5) - 1, mp.sqrt(2) - 1], 10),
    }
    return {
        name: [float(c).hex() for c in fit[::-1]] for name, fit in polynomials.items()
    }


if __name__ == "__main__":
    for name, coefficients in fits().items():
        print(f"static const double {name}[] = {{{', '.join(coefficients)}}};")
