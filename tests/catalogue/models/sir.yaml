source: The model is after Kermack and McKendrick (1927); the forms were derived again in this notation.
model:
  name: SIR
  states: [S, I, R]
  infected: [I]
  parameters: {beta: 0.5, gamma: 0.2}
  flows:
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: R, rate: gamma*I}
  initial: {S: 1 - I, I: 0.01, R: 0}
until: 200
shares: true
theory: outbreak
box: {beta: [0.05, 1], gamma: [0.1, 0.4]}
reproduction: beta*S/gamma
thresholds: {beta: gamma}
disease_free: {S: 1}
forms:
  limit(S): -lambertw(-R0*S*exp(-R0))/R0
  limit(R): 1 + lambertw(-R0*S*exp(-R0))/R0
  peak(I): piecewise(1 - (1 + log(R0*S))/R0, R0*S > 1, I)
  at_peak(S, I): min(S, 1/R0)
  start(I): I
  start(S): S
theorems:
  - {given: beta*start(S) > gamma*everyone, holds: peak(I) > start(I)}
  - {given: beta*start(S) < gamma*everyone, holds: peak(I) == start(I)}
  - {holds: limit(S) < gamma*everyone/beta}
