title: Vaccination against COVID-19 in Paraíba
citation: >-
  N. P. Tavares, Modelagem matemática dos efeitos da vacinação contra a COVID-19 no Brasil.
  MSc dissertation, Universidade Federal da Paraíba, 2023.
summary: >-
  A review of the SI, SIS and SIR models, then a six-compartment model with three vaccine doses,
  run with the coverage of the state of Paraíba.
notebook: paraiba_doses

scenarios:
  # Table 4.3 is in models/three_dose.yaml. Each later table changes the one before.
  no_vaccine:
    label: No vaccine
    model: three_dose
    source: Table 4.3
    until: {value: 250, source: Section 4.5}
  one_dose:
    label: One dose
    like: no_vaccine
    source: Table 4.4
    set: {f1: 0.9356, tau1: 0.6, gamma: 0.018}
  two_doses:
    label: Two doses
    like: one_dose
    source: Table 4.5
    set: {f2: 0.8463, tau2: 0.3, gamma: 0.028}
  booster:
    label: Booster
    like: two_doses
    source: Table 4.6
    set: {f3: 0.0155, eta: 0.9, gamma: 0.038}
  wide_booster:
    label: Wide booster
    like: booster
    source: Figure 4.6
    set: {f3: 0.8}

figures:
  fig4_2:
    title: No vaccine
    caption: The infection peaks early and stays endemic, while deaths shrink the population.
    runs: [no_vaccine]
    panels:
      - {show: [S, I, R], faint: [shortfall]}
  fig4_3:
    title: One dose
    caption: A first dose, with faster recovery, lowers the peak and the endemic level.
    runs: [one_dose]
    panels:
      - {show: [S, I, R], faint: [V1, shortfall]}
  fig4_4:
    title: Two doses
    caption: With a second dose, the infected end below both the susceptible and the recovered.
    runs: [two_doses]
    panels:
      - {show: [S, I, R], faint: [V1, V2, shortfall]}
  fig4_5:
    title: Three doses, at Paraíba's booster coverage
    caption: A small booster rate brings the infection down, but does not end it.
    runs: [booster]
    panels: &all_doses
      - {show: [S, I, R], faint: [V1, V2, V3, shortfall]}
  fig4_6:
    title: Three doses, with a wide booster
    caption: Boosters move most of the population into the recovered class, and the disease dies out.
    runs: [wide_booster]
    panels: *all_doses
  doses:
    title: The five scenarios compared
    caption: The runs of Figures 4.2 to 4.6, one quantity to a panel.
    ours: true
    runs: [no_vaccine, one_dose, two_doses, booster, wide_booster]
    panels: [{show: [I]}, {show: [S]}, {show: [R]}, {show: [shortfall]}]
