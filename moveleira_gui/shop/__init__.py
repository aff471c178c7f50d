"""The nouns: project, lengths, cut tree, plan and the verifier."""
