"""A dish's gain towards its own satellite and towards a neighbour. Gains are in dBi."""

import numpy as np

_LIGHT = 299_792_458  # metres a second

Values = float | np.ndarray


def peak_gain(dish: Values, hertz: Values, efficiency: float) -> np.ndarray:
    """Of a dish that is `dish` metres across."""
    return 10 * np.log10(efficiency * (np.pi * _wavelengths(dish, hertz)) ** 2)


def gain(dish: Values, hertz: Values, efficiency: float, angle: float) -> np.ndarray:
    """At `angle` degrees off its axis. It never rises with the angle."""
    across, peak = _wavelengths(dish, hertz), peak_gain(dish, hertz, efficiency)
    main_lobe = peak - 0.0025 * (angle * across) ** 2
    side_lobes = max(32 - 25 * np.log10(angle), -10) if angle else np.inf
    # Near the axis that envelope grows without limit, so the first side lobe's level caps it.
    first_side_lobe = np.minimum(2 + 15 * np.log10(across), peak)
    return np.maximum(main_lobe, np.minimum(side_lobes, first_side_lobe))


def isolation(dish: Values, hertz: Values, efficiency: float, angle: float) -> np.ndarray:
    """The peak less the gain at `angle`, in dB."""
    return peak_gain(dish, hertz, efficiency) - gain(dish, hertz, efficiency, angle)


def _wavelengths(dish: Values, hertz: Values) -> np.ndarray:
    return dish * np.maximum(hertz, 1) / _LIGHT
