"""A small file in each database's and code's format, with made-up energies.

Each comes with the J of the levels that it holds, by configuration.
"""

from collections import Counter
from fractions import Fraction

import termdb

NEON = "1s2 2s2 2p6"
KRYPTON = f"{NEON} 3s2 3p6 3d10 4s2 4p6"


def levels(origin, **options):
    """What coverage finds, as a configuration's J in order: `{"2p2": "0 0 1 2 2"}`."""
    found = {}
    for name, j, n, _ in termdb.coverage(origin, **options).table():
        found.setdefault(name, Counter())[Fraction(j)] += n
    return {name: " ".join(map(str, sorted(js.elements()))) for name, js in found.items()}


def fac(electrons, *rows):
    """A row is the parity, 100 n + ℓ, 2J and the three names, which FAC cuts to their fields."""
    lines = [
        f"{i:6} {-1:6} {i:15.8E} {parity} {outer:5} {two_j:10} {shells:32.31} {names:48.47} {state}"
        for i, (parity, outer, two_j, shells, names, state) in enumerate(rows)
    ]
    header = "  ILEV  IBASE    ENERGY       P   VNL         2J"
    top = f"FAC 1.1.5\nType\t= 1\nNBlocks\t= 1\n\nNELE\t= {electrons}\nNLEV\t= {len(rows)}"
    return "\n".join([top, header, *lines, ""])


FAC_MIXED = fac(
    10,
    (0, 201, 0, "2*8", "2p6", "2p+4(0)0"),
    (1, 300, 7, "2*7.3*1", "2p5.3s1", "2p+3.3s+1"),
    (1, 300, 3, "2*7.3*1", "2p5.3s1", "2p-1.3s+1"),
    (0, 300, 2, "2*7.3*1", "2s1.3s1", "2s+1(1)1.3s+1(1)2"),
)
_LONG_NAME = "1s2.2s2.2p6.3s2.3p6.3d10.4s2.4p6.4d10.4f14.5s2.5p1"
FAC_CUT = fac(
    63,
    (1, 501, 1, "1*2.2*8.3*18.4*32.5*3", _LONG_NAME, "5p-1(1)1"),
    (1, 501, 3, "1*2.2*8.3*18.4*32.5*3", _LONG_NAME, "5p+1(3)3"),
    (0, 502, 3, "1*2.2*8.3*18.4*32.5*3", _LONG_NAME.replace("5p1", "5d1"), "5d-1(3)3"),
)
FAC_CUT_COMPLEX = fac(
    88,
    (0, 700, 0, "1*2.2*8.3*18.4*32.5*18.6*8.7*2", "7s2", "7s+2(0)0"),
    (0, 800, 2, "1*2.2*8.3*18.4*32.5*18.6*8.7*1.8*1", "7s1.8s1", "7s+1(1)1.8s+1(1)2"),
)
CHIANTI_7 = """\
  1     1     3s2.3p      2  1 P  0.5  2          0.000       0.000000          0.000       0.000000
  2     1     3s2.3p      2  1 P  1.5  4        250.500       0.002283          0.000       0.000000
  3     2     3s.3p2      4  1 P  2.5  6          0.000       0.000000      40000.000       0.364507
 -1
%a comment that mentions 3p9
 -1
"""
CHIANTI = "".join(
    f"{i:7}{name:>30}{'':5}{term[0]:>5}{term[1]:>5}{j:5.1f}{-1:15.3f}{100.0 * i:15.3f}\n"
    for i, (name, term, j) in enumerate(
        [("3d3 (1)", "2D", 1.5), ("3d3 (2)", "2D", 1.5), ("3d 3d 4s", "4F", 4.5)], 1
    )
) + " -1\n"  # fmt: skip
STOUT = """\
17 09 05
# index, energy, weight, label
1\t0.000\t2\t"3s2.3p 2P*1/2"
2\t250.500\t4\t"3s2.3p 2P*3/2"
3\t40000.000\t12\t"3s.3p2 4P"
4\t50000.000\t6\t"3S2 3D1 2D5/2"
5\t60000.000\t2
**************
Reference: 3p9
"""
ADF04 = """\
C + 2         6         3        386241.0(2S)
    1 1S2 2S2           (1)0( 0.0)        0.0
    2 1S2 2S1 2P1       (3)1( 4.0)    52000.0
    3 1S2 2P2           (3)1( 1.0)   137000.0
   -1
 3.0    3       1.00+03 2.00+03
   2   1 1.00+02 1.00+00 1.10+00
  -1
"""
CSFS = """\
Core subshells:
  1s   2s   2p-  2p
Peel subshells:
  3s   3p-  3p
CSF(s):
  3s ( 1)  3p-( 1)
      1/2      1/2
                  0-
 *
  3s ( 1)  3p-( 1)
      1/2      1/2
                  1-
  3s ( 1)  3p ( 1)
      1/2      3/2
                  1-
"""
RLEVELS = """\
 Energy levels for ...
-----------------------------------------------------------------------------
 No Pos  J Parity Energy Total    Levels     Splitting     Configuration
                      (a.u.)      (cm^-1)     (cm^-1)
-----------------------------------------------------------------------------
  1  1   0  +     -37.7000000        0.00        0.00  2s(2).2p(2)3P2_3P
  2  1   1  +     -37.6999000       21.95       21.95  2s(2).2p(2)3P2_3P
  3  1   2  -     -37.5000000    43894.93    43872.98  2s_2S.2p(3)4S3_5S
-----------------------------------------------------------------------------
"""
COMPOSITION = """\
 Pos   J   Parity      Energy Total      Comp. of ASF
  1   1/2    -           -24.600000000      99.900%
         0.97000000    0.94090000   2s(2).2p_2P
         0.24000000    0.05760000   2p(3)2P1_2P

  1   3/2    +           -24.400000000      99.900%
         0.99000000    0.98010000   2s_2S.2p(2)3P2_4P
"""
NIST_LINES = """\
------------------------------------------------------------------------------------
   Ritz     |    Ei        Ek     |     Lower level     |     Upper level     |Type|
 Wavelength |   (eV)      (eV)    |---------------------|---------------------|    |
  Vac (nm)  |                     | Conf.  | Term | J   | Conf.  | Term | J   |    |
------------------------------------------------------------------------------------
            |                     |        |      |     |        |      |     |    |
    500.1   |  0.00000 -  2.47900 | 2p6.3s | 2S   | 1/2 | 2p6.3p | 2P*  | 3/2 |    |
    500.9   |  0.00000 -  2.47500 | 2p6.3s | 2S   | 1/2 | 2p6.3p | 2P*  | 1/2 |    |
    650.0   |                     |        |      |     |        |      |     |    |
    800.0   |  2.47900 -  4.02900 | 2p6.3p | 2P*  | 3/2 | 2p6.3d | 2D   | 5/2 |    |
------------------------------------------------------------------------------------
"""
NIST_LINES_DELIMITED = """\
ritz_wl_vac(nm),Ei(eV),Ek(eV),conf_i,term_i,J_i,conf_k,term_k,J_k,g_i,g_k,
="500.1",="0.000",="2.479",="2p6.3s",="2S",="1/2",="2p6.3p",="2P*",="3/2",2,4,
="500.9",="0.000",="2.475",="2p6.3s",="2S",="1/2",="2p6.3p",="2P*",="1/2",2,2,
="650.0",="",="",="",="",="",="",="",="",,,
="800.0",="2.479",="4.029",="2p6.3p",="2P*",="3/2",="2p6.3d",="2D",="5/2",4,6,
"""
_SODIUM = {"2p6 3s1": "1/2", "2p6 3p1": "1/2 3/2", "2p6 3d1": "5/2"}
_TO_5S = f"{KRYPTON} 4d10 4f14 5s2"
_RADON = f"{_TO_5S} 5p6 5d10 6s2 6p6"

SAMPLES = {
    "FAC, with rows of both modes": (
        FAC_MIXED,
        {NEON: "0", "1s2 2s2 2p5 3s1": "0 1 1 2", "1s2 2s1 2p6 3s1": "1"},
    ),
    "FAC, with cut names": (FAC_CUT, {f"{_TO_5S} 5p1": "1/2 3/2", f"{_TO_5S} 5d1": "3/2"}),
    "FAC, with a cut complex": (FAC_CUT_COMPLEX, {f"{_RADON} 7s2": "0", f"{_RADON} 7s1 8s1": "1"}),
    "CHIANTI": (CHIANTI, {"3d3": "3/2 3/2", "3d2 4s1": "9/2"}),
    "CHIANTI 7": (CHIANTI_7, {"3s2 3p1": "1/2 3/2", "3s1 3p2": "5/2"}),
    "Stout": (STOUT, {"3s2 3p1": "1/2 3/2", "3s1 3p2": "1/2 3/2 5/2", "3s2 3d1": "5/2"}),
    "adf04": (ADF04, {"1s2 2s2": "0", "1s2 2s1 2p1": "0 1 2", "1s2 2p2": "1"}),
    "GRASP's CSFs": (CSFS, {f"{NEON} 3s1 3p1": "0 1 1"}),
    "rlevels": (RLEVELS, {"2s2 2p2": "0 1", "2s1 2p3": "2"}),
    "lsj.lbl": (COMPOSITION, {"2s2 2p1": "1/2", "2s1 2p2": "3/2"}),
    "NIST's lines": (NIST_LINES, _SODIUM),
    "NIST's lines, delimited": (NIST_LINES_DELIMITED, _SODIUM),
}
