# snakemake --profile profiles/slurm
# It needs the `cluster` extra, and a folder that every node can see.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 60 # minutes
  # slurm_partition: short
  # slurm_account: your-account
