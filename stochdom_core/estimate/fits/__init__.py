"""Each group as a normal curve on a working scale. Every method starts from a pair of these."""
