"""The mutation score of the verifier. Run: python benchmarks/mutation.py [SEED]"""

import sys
from collections import Counter
from functools import partial
from multiprocessing import Pool

from tools.mutation import MUTATIONS, Mutant, mutants
from tools.soundness import OutOfTime, cpu_limit
from toptwo_sym.verify import load_claims

SECONDS_A_CLAIM = 60


def _mutants(seed, claim):
    found = []
    try:
        with cpu_limit(SECONDS_A_CLAIM):
            found.extend(mutants(claim, seed))
    except OutOfTime:
        found.append(Mutant(claim, "one of its last", "out of time"))
    return found


if __name__ == "__main__":
    claims, seed = load_claims(), int(sys.argv[1]) if len(sys.argv) > 1 else 0
    with Pool() as pool:
        batches = pool.map(partial(_mutants, seed), claims, chunksize=8)
    found = [mutant for batch in batches for mutant in batch]
    for mutation in MUTATIONS:
        print(f"{mutation:<18}", dict(Counter(m.outcome for m in found if m.mutation == mutation)))
    survivors = [mutant for mutant in found if mutant.survived]
    for mutant in survivors:
        print("survived:", mutant.claim.id, mutant.outcome, mutant.claim.printed)
    print(f"{len(found)} mutants of {len({m.claim.id for m in found})} identities")
    sys.exit(bool(survivors))
