"""The experiments: a plan becomes runs, Snakemake makes a record of each, and records become tables."""
