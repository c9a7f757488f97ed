"""Holds four functions of xtremes against the paper's definitions.

Run: python benchmarks/peer_formulas.py
"""

from xtremes import biascorrection

from toptwo_sym.verify import check_function

CASES = [
    (biascorrection.Upsilon, "Upsilon(x)", ["x", "rho0"]),
    (biascorrection.varpi, "varpi", ["rho0"]),
    (biascorrection.z0, "Upsilon(varpi)/2", ["rho0"]),
    (biascorrection.Upsilon_2ndderivative, "Upsilon(x, 2)", ["x", "rho0"]),
]

if __name__ == "__main__":
    for function, quantity, arguments in CASES:
        verdict = check_function(function, quantity, arguments, tolerance=1e-6)
        print(f"{function.__name__:<24}{verdict.verdict:<11}{verdict.witness or verdict.reason}")
