"""Moments, cumulants, closed forms and the series, against the values that the paper prints."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import termdb
from tests import oracle

FIVE = "s1 p3 d5 f7 g9"


def test_cumulants_of_f3():
    assert termdb.compute("f3").cumulants(4) == {
        (2, 0): Fraction(132, 13),
        (0, 2): Fraction(33, 52),
        (4, 0): Fraction(-7500, 169),
        (2, 2): Fraction(-140, 169),
        (0, 4): Fraction(-249, 1352),
    }


@given(oracle.subshell_lists(600))
@settings(max_examples=30)
def test_moments_and_cumulants_follow_from_determinants(subshells):
    c = termdb.compute(oracle.spell(subshells))
    mu = {orders: oracle.moment(subshells, *orders) for orders in c.moments(6)}
    assert c.moments(6) == mu
    assert c.cumulant(6, 0) == mu[6, 0] - 15 * mu[2, 0] * mu[4, 0] + 30 * mu[2, 0] ** 3
    assert c.cumulant(2, 4) == (
        mu[2, 4] - mu[0, 4] * mu[2, 0] - 6 * mu[0, 2] * mu[2, 2] + 6 * mu[0, 2] ** 2 * mu[2, 0]
    )
    j2, j4 = mu[2, 0] + mu[0, 2], mu[4, 0] + 6 * mu[2, 2] + mu[0, 4]
    assert (c.cumulant_j(2), c.cumulant_j(4)) == (j2, j4 - 3 * j2**2)
    assert (c.cumulant(3, 1), c.moment(1, 2), c.moment(0, 0), c.cumulant(0, 0)) == (0, 0, 1, 0)


def test_each_follows_from_the_other_at_high_order():
    c = termdb.compute("p2 d3 f1")
    assert termdb.moments_from_cumulants(c.cumulants(30)) == c.moments(30)
    assert termdb.cumulants_from_moments(c.moments(30)) == c.cumulants(30)


def test_order_100_of_one_electron_is_a_bernoulli_number():
    # A variable uniform on n consecutive values has κ_r = B_r (n^r − 1)/r.
    c, b = termdb.compute("f1"), Fraction(str(sympy.bernoulli(100)))
    assert (c.cumulant(100, 0), c.cumulant(0, 100)) == tuple(b * (n**100 - 1) / 100 for n in (7, 2))
    with pytest.raises(termdb.LimitError, match="102"):
        c.cumulant(2, 100)


G = "(4*l+1)"
PRINTED = {
    (2, True): {
        **{(0, n): f"2*l/{G}" for n in (2, 4, 6)},
        (2, 0): f"8*l**2*(l+1)/(3*{G})",
        **{(2, n): f"2*l*(l+1)*(2*l-1)/(3*{G})" for n in (2, 4)},
        (4, 0): f"4*l*(l+1)*(16*l**3+12*l**2-6*l+3)/(15*{G})",
        **{(4, n): f"2*l*(l+1)*(2*l-1)*(8*l**2+4*l-7)/(15*{G})" for n in (2, 4)},
        (6, 0): f"4*l*(l+1)*(48*l**5+72*l**4-20*l**3-6*l**2+40*l-15)/(21*{G})",
        (6, 2): f"2*l*(l+1)*(2*l-1)*(24*l**4+24*l**3-46*l**2-26*l+31)/(21*{G})",
    },
    (3, True): {
        (0, 2): f"3*(4*l-1)/(4*{G})",
        (0, 4): f"3*(28*l-13)/(16*{G})",
        (2, 0): f"l*(l+1)*(4*l-1)/{G}",
        (2, 2): f"(l+1)*(12*l**2-13*l+4)/(4*{G})",
        (2, 4): f"(l+1)*(84*l**2-121*l+40)/(16*{G})",
        (4, 0): f"(l+1)*(52*l**4+13*l**3-35*l**2+21*l-6)/(5*{G})",
        (4, 2): f"(l+1)*(156*l**4-143*l**3-135*l**2+249*l-82)/(20*{G})",
        (4, 4): f"(l+1)*(1092*l**4-1547*l**3-1035*l**2+2301*l-766)/(80*{G})",
    },
    (2, False): {
        (0, 2): f"2*l/{G}",
        (0, 4): f"-2*l*(2*l-1)/{G}**2",
        (2, 0): f"8*l**2*(l+1)/(3*{G})",
        (2, 2): f"-2*l*(l+1)*(2*l+1)/(3*{G}**2)",
        (2, 4): f"2*l*(l+1)*(2*l+1)*(8*l-1)/(3*{G}**3)",
        (4, 0): f"-4*l*(l+1)*(2*l-1)*(8*l**3+12*l**2+12*l+3)/(15*{G}**2)",
        (4, 2): f"2*l*(l+1)*(2*l+1)*(16*l**3+12*l+7)/(15*{G}**3)",
        (4, 4): f"-2*l*(l+1)*(2*l+1)*(128*l**4+104*l**3+276*l**2+104*l-7)/(15*{G}**4)",
    },
    (3, False): {
        (0, 2): f"3*(4*l-1)/(4*{G})",
        (0, 4): f"-3*(16*l**2-24*l+11)/(8*{G}**2)",
        (2, 0): f"l*(l+1)*(4*l-1)/{G}",
        (2, 2): f"-(l+1)*(4*l**2-1)/{G}**2",
        (2, 4): f"(l+1)*(4*l**2-1)*(8*l-7)/{G}**3",
        (4, 0): f"-(l+1)*(32*l**5+16*l**4+22*l**3-34*l**2+3*l+6)/(5*{G}**2)",
        (4, 2): f"(l+1)*(4*l**2-1)*(16*l**3+8*l**2+56*l+25)/(5*{G}**3)",
        (4, 4): f"-(l+1)*(4*l**2-1)*(128*l**4+312*l**3+752*l**2-282*l-265)/(5*{G}**4)",
    },
}


@pytest.mark.parametrize(("electrons", "moments"), PRINTED)
def test_formulas_equal_all_that_the_paper_prints(electrons, moments):
    derived = termdb.formula(electrons, 8, moments)
    for orders, printed in PRINTED[electrons, moments].items():
        assert sympy.cancel(derived[orders] - sympy.sympify(printed)) == 0, orders


def test_formulas_for_seven_electrons_hold_as_python(run):
    moments = run("formula", "--electrons", 7, "--order", 8, "--moments", "-f", "json").rows
    cumulants = run("formula", "--electrons", 7, "--order", 8, "-f", "json").rows
    assert len(moments) == len(cumulants) == 14
    for row in moments:
        value = eval(row["formula"], {"l": Fraction(2)})
        assert value == oracle.moment([(2, 7)], row["order_l"], row["order_s"])
    for l in (2, 3, 9):
        kappa = termdb.compute(f"{oracle.LETTERS[l]}7").cumulants()
        assert [eval(row["formula"], {"l": Fraction(l)}) for row in cumulants] == list(
            kappa.values()
        )


def test_the_generating_function():
    u, v = 0.3, -0.7
    for l, n in ((3, 3), (2, 8), (1, 0)):
        p = oracle.projections([(l, n)])
        expected = sum(c * math.exp(u * ml + v * two_ms / 2) for (ml, two_ms), c in p.items())
        assert termdb.generating_function(n, l, u, v) == pytest.approx(expected, rel=1e-13)
        symbolic = termdb.generating_function(n, l, *sympy.symbols("u v"))
        assert float(symbolic.subs({"u": u, "v": v})) == pytest.approx(expected, rel=1e-13)
    assert termdb.generating_function(3, 3, np.zeros(2), 0).tolist() == [364, 364]


def test_the_papers_table_of_operations():
    brute, recurrence = zip(*(termdb.operation_counts(l, 2 * l + 1) for l in range(9)), strict=True)
    assert recurrence == (4, 360, 3900, 19600, 66420, 177144, 402220, 813600, 1508580)
    assert brute == (2, 20, 252, 3432, 48620, 705432, 10400600, 155117520, 2333606220)


def test_the_series_in_the_far_tail():
    values = [termdb.series(FIVE, order).p(40, 0.5) for order in (10, 15, 20)]
    assert values == pytest.approx([32.9448, 12.4629, 10.1571], abs=5e-5)


def test_errors_of_the_series():
    expected = [(1, 0.70156, 0.1605), (2, 0.26345, 0.12806)]
    assert np.array(termdb.series("f3", 2).errors().rows) == pytest.approx(
        np.array(expected), abs=5e-6
    )
    series = termdb.series(FIVE, 40)
    errors = [row[1] for row in series.errors()]
    assert (errors[14], errors[19]) == pytest.approx((827.88, 626.36), abs=0.005)
    assert errors[series.best_order - 1] == min(errors) < errors[-1]


def test_the_papers_table_of_areas():
    areas = [termdb.series("f3", order).areas() for order in range(1, 9)]
    assert [table[2][2] for table in areas] == pytest.approx(
        [149.697, 147.439, 147.485, 146.606, 145.466, 147.342, 155.585, 172.071], abs=5e-4
    )
    assert [table[3][2] for table in areas] == pytest.approx(
        [30.9650, 34.3295, 34.3410, 35.3613, 36.5085, 35.1317, 31.5573, 29.0911], abs=5e-5
    )
    assert [(ms, n, wp) for ms, n, _, wp in areas[0]] == [
        (-1.5, 35, 35), (-0.5, 147, 112), (0.5, 147, 112), (1.5, 35, 35),
    ]  # fmt: skip
    assert [termdb.weyl_paldus(3, 3, s) for s in (0.5, 1, 1.5, 2.5)] == [112, 0, 35, 0]


def test_coefficients_obey_the_papers_relations_and_give_the_moments_back():
    series = termdb.series("p3 p1", 4)
    c, mu = series.coefficients, lambda m, n: oracle.moment([(1, 3), (1, 1)], m, n)
    sigma2, tau2 = mu(2, 0), mu(0, 2)
    assert (c[0, 0], c[2, 0], c[0, 2]) == (1, 0, 0)
    assert mu(4, 2) == 3 * sigma2**2 * tau2 * (1 + 8 * c[2, 2] + 8 * c[4, 0] + 16 * c[4, 2])
    assert mu(8, 0) == 105 * sigma2**4 * (1 + 48 * c[4, 0] + 192 * c[6, 0] + 384 * c[8, 0])
    assert series.moments() == {orders: mu(*orders) for orders in series.moments()}
    assert termdb.series("p3 p1", 1).moments(4)[4, 0] == 3 * sigma2**2


def test_the_first_order_is_the_gaussian_and_its_differences_estimate_q():
    def gauss(ml, ms):
        a, b = 132 / 13, 33 / 52
        return (
            364 * math.exp(-(ml**2) / (2 * a) - ms**2 / (2 * b)) / (2 * math.pi * math.sqrt(a * b))
        )

    series = termdb.series("f3", 1)
    assert len(series.table()) == 17 * 4
    for ml, ms, _, estimate in series.table():
        assert estimate == pytest.approx(gauss(ml, ms), rel=1e-12)
    for _, l, s, _, _, estimate in series.terms():
        q = gauss(l, s) - gauss(l + 1, s) - gauss(l, s + 1) + gauss(l + 1, s + 1)
        assert estimate == pytest.approx(q, rel=1e-10)


@pytest.mark.parametrize(
    ("convert", "kind"),
    [(termdb.cumulants_from_moments, "moment"), (termdb.moments_from_cumulants, "cumulant")],
)
def test_a_missing_lower_order_is_named(convert, kind):
    message = rf"^the {kind} of order \(2, 2\) cannot .* without the {kind} of order \(0, 2\)"
    with pytest.raises(termdb.InputError, match=message) as raised:
        convert({(2, 0): 1, (2, 2): 1})
    assert isinstance(raised.value, KeyError)
