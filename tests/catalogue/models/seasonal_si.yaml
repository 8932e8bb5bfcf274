source: Derived for this catalogue.
model:
  name: SI with seasonal contact
  states: [S, I]
  infected: [I]
  parameters: {beta: 0.08, a: 0.5, period: 20}
  flows:
    - {from: S, to: I, rate: beta*(1 + a*cos(2*pi*t/period))*S*I, infection: true}
  initial: {S: 1 - I, I: 0.01}
until: 45
shares: true
pure: [a]
durations: [period]
box: {beta: [0.05, 0.15], a: [0.1, 0.9]}
zero: a
let:
  exposure: beta*(horizon + a*period*sin(2*pi*horizon/period)/(2*pi))
forms:
  start(I): I
  final(I): 1/(1 + S*exp(-exposure)/I)
  final(S): 1/(1 + I*exp(exposure)/S)
  limit(I): 1
theorems:
  - {holds: final(I) > start(I)}
