# Snakemake applies this profile by itself.
# Each job's reason would list hundreds of files, and bury the gate's summary.
quiet: [reason]
# What a killed build left half-made is made again.
rerun-incomplete: true
