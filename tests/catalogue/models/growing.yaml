source: Derived for this catalogue.
model:
  name: SIS in a growing population
  states: [S, I]
  infected: [I]
  parameters: {beta: 0.4, gamma: 0.12, b: 0.03, d: 0.01}
  flows:
    - {to: S, rate: b*(S + I)}
    - {from: S, to: I, rate: beta*S*I/(S + I), infection: true}
    - {from: I, to: S, rate: gamma*I}
    - {from: S, rate: d*S}
    - {from: I, rate: d*I}
  initial: {S: 1000 - I, I: 10}
until: 30
box: {beta: [0.25, 0.6], b: [0.015, 0.05]}
equal: [b, d]
zero: d
let:
  settled: 1 - (gamma + b)/beta
  share: settled/(1 + (settled*(S + I)/I - 1)*exp(-beta*settled*horizon))
forms:
  start(S + I): S + I
  final(S + I): (S + I)*exp((b - d)*horizon)
  final(I): share*(S + I)*exp((b - d)*horizon)
  final(I/(S + I)): share
  limit(I/(S + I)): settled
theorems:
  - {given: b > d, holds: final(S + I) > start(S + I)}
