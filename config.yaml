# How to run. What each paper says is in data/papers/<paper>/.
# A key that is left out takes the value shown here. An unknown key stops the run.

# The folders of data/papers to build, such as [paraiba, sirp]. Left empty, all of them.
papers:

# The language of figure labels: en, or pt for Portuguese with decimal commas.
language: en

# Every random sample follows from this seed.
seed: 2020

solver:
  # The error allowed in each step. The default keeps every table within 1e-7 of the exact
  # solution; a looser one saves little time.
  rtol: 1e-12

figures:
  # The resolution of the PNG files. Journals ask for 300 or more.
  dpi: 300
  # Figures to leave out, such as [sirp/fig6].
  skip: []

ensembles:
  # auto, heyoka or scipy. They give the same answers; auto takes heyoka if it is installed.
  engine: auto
  # The base sample of the Sobol indices, a power of two. Four times as many halve the intervals.
  samples: 2048
  # Cells along each side of a map of simulated outcomes.
  resolution: 81
  # Samples of the assumed inputs behind each claim's robustness.
  robustness: 128
  # Split each paper's ensembles into this many jobs, each with this many cores. Worth raising on
  # a cluster, with larger sizes above. Neither changes a result.
  shards: 1
  threads: 1

# Your copy of a paper. The report then sets its printed figures against ours, and no recorded
# verdict changes. docs/printed-figures.md works through an example.
# pdf:
#   sirp: ~/Downloads/sirp.pdf

# Your own scenarios. Each is drawn against the original in results/what_if, and changes no verdict.
# what_if:
#   more_boosters: {paper: paraiba, figure: fig4_5, set: {f3: 0.05}}

# Real vaccination data to set beside a paper, in results/observed. docs/configuration.md says
# where to get the file.
# observed:
#   paraiba: ~/Downloads/cases-brazil-states.csv
