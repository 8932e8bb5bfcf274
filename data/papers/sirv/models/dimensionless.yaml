# Equations 9 to 12, with the values of section 4.
name: Dimensionless SIRV
states: [s, i, r, v]
infected: [i]
parameters: {b: 14.28, c: 1.428, p: 0.01}
flows:
  - {to: s, rate: 1 - p}
  - {to: v, rate: p}
  - {from: s, to: i, rate: b*s*i, infection: true}
  - {from: i, to: r, rate: c*i}
  - {from: s, rate: s}
  - {from: i, rate: i}
  - {from: r, rate: r}
  - {from: v, rate: v}
initial: {s: 0.30, i: 0.03, r: 0.10, v: 0.57}
time_unit: mean lifetimes
state_unit: Share of the population
labels:
  s: Susceptible
  i: Infected
  r: Removed
  v: Vaccinated
  b: Scaled transmission rate
  c: Scaled recovery rate
  p: Vaccinated share of births
