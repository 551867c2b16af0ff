"""The search for proofs: small rules, a file each, that propose steps for the checker to verify."""
