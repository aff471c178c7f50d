"""The local searches, all by simulated annealing."""
