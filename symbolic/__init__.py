"""Mathematics: models, expectations, reading formulas, proofs and counterexamples. Knows no paper."""
