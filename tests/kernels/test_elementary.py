import mpmath
import numpy as np
import pytest

from tcad.kernels.elementary import bernoulli, exp_and_expm1, log, rough_exp, rough_log
from tcad.kernels.entries import entry
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import WIDTH, load, store

ARGUMENT, EXP, EXPM1, LOG, FORWARD, BACKWARD, WEIGHT, SLOPE = range(8)


@entry
def tabulate(table: Matrix) -> int:
    for i in range(0, len(table[0]), WIDTH):
        x = load(table, ARGUMENT, i)
        value, less_one = exp_and_expm1(x)
        forward, backward, weight, slope = bernoulli(x)
        store(table, EXP, i, value)
        store(table, EXPM1, i, less_one)
        store(table, LOG, i, log(value))
        store(table, FORWARD, i, forward)
        store(table, BACKWARD, i, backward)
        store(table, WEIGHT, i, weight)
        store(table, SLOPE, i, slope)
    return 0


@pytest.fixture(scope="module")
def table():
    switches = [1e-30, 1e-9, 0.0499, 0.0501, 0.3465, 0.3466, 40.0, 700.0]
    sizes = np.concatenate([switches, np.geomspace(1e-6, 600, 120)])
    table = np.zeros((8, 2 * len(sizes)))
    table[ARGUMENT] = np.concatenate([sizes, -sizes])
    tabulate(table)
    return table


def exact_weight(x):
    return (1 - x / mpmath.expm1(x)) / x


@pytest.mark.parametrize(
    ("row", "exact", "tolerance"),
    [
        (EXP, mpmath.exp, 5e-16),
        (EXPM1, mpmath.expm1, 1e-15),
        (FORWARD, lambda x: x / mpmath.expm1(x), 1e-15),
        (BACKWARD, lambda x: -x / mpmath.expm1(-x), 1e-15),
        (WEIGHT, exact_weight, 3e-14),  # 1 - B loses a factor 40 just above the series' range
        (SLOPE, lambda x: mpmath.diff(exact_weight, x), 1e-10),
    ],
)
def test_against_high_precision(table, row, exact, tolerance):
    with mpmath.workdps(120):
        expected = [float(exact(mpmath.mpf(x))) for x in table[ARGUMENT]]
    assert table[row] == pytest.approx(expected, rel=tolerance, abs=0)


def test_log_against_high_precision(table):
    with mpmath.workdps(50):
        assert table[LOG] == pytest.approx([float(mpmath.log(x)) for x in table[EXP]], rel=1e-15, abs=0)


def test_zero_is_exact():
    table = np.zeros((8, WIDTH))
    tabulate(table)
    assert list(table[:, 0]) == [0, 1, 0, 0, 1, 1, 0.5, -1 / 12]


def test_python_callers_get_the_same_bernoulli(table):
    assert np.array(bernoulli(table[ARGUMENT])) == pytest.approx(table[FORWARD:], rel=1e-9, abs=0)


def test_a_wrong_array_is_refused():
    with pytest.raises(TypeError, match="contiguous 2-d array"):
        tabulate(np.zeros((8, 16))[:, ::2])


@entry
def tabulate_roughly(table: Matrix) -> int:
    for i in range(0, len(table[0]), WIDTH):
        store(table, EXP, i, rough_exp(load(table, ARGUMENT, i)))
        store(table, LOG, i, rough_log(load(table, EXP, i)))
    return 0


def test_the_rough_functions_are_as_good_as_they_say():
    table = np.zeros((4, 40 * WIDTH))
    table[ARGUMENT] = np.linspace(-600, 600, 40 * WIDTH)
    tabulate_roughly(table)
    assert table[EXP] == pytest.approx(np.exp(table[ARGUMENT]), rel=1e-8, abs=0)
    assert table[LOG] == pytest.approx(np.log(table[EXP]), rel=0, abs=1e-9)
