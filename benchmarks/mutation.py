"""The mutation score of the verifier. Run: python benchmarks/mutation.py [SEED]"""

import sys
from collections import Counter

from loky import get_reusable_executor

from toptwo_sym.verify import load_claims
from toptwo_sym.verify.mutation import MUTATIONS, mutants


def _mutants(claim, seed):
    return list(mutants(claim, seed))


if __name__ == "__main__":
    claims, seed = load_claims(), int(sys.argv[1]) if len(sys.argv) > 1 else 0
    batches = get_reusable_executor(env={"LOKY_MAX_MEMORY_LEAK_SIZE": "4e9"}).map(
        _mutants, claims, [seed] * len(claims), chunksize=8
    )
    found = [mutant for batch in batches for mutant in batch]
    for mutation in MUTATIONS:
        print(f"{mutation:<18}", dict(Counter(m.outcome for m in found if m.mutation == mutation)))
    survivors = [mutant for mutant in found if mutant.survived]
    for mutant in survivors:
        print("survived:", mutant.claim.id, mutant.outcome, mutant.claim.printed)
    print(f"{len(found)} mutants of {len({m.claim.id for m in found})} identities")
    sys.exit(bool(survivors))
