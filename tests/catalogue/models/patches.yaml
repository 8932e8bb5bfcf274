source: Derived for this catalogue.
model:
  name: SIS in two patches, with travel
  states: [S1, I1, S2, I2]
  infected: [I1, I2]
  parameters: {b1: 0.9, b2: 0.3, gamma: 0.2, d: 0.05}
  flows:
    - {from: S1, to: I1, rate: b1*S1*I1, infection: true}
    - {from: S2, to: I2, rate: b2*S2*I2, infection: true}
    - {from: I1, to: S1, rate: gamma*I1}
    - {from: I2, to: S2, rate: gamma*I2}
    - {from: S1, to: S2, rate: d*S1}
    - {from: S2, to: S1, rate: d*S2}
    - {from: I1, to: I2, rate: d*I1}
    - {from: I2, to: I1, rate: d*I2}
  initial: {S1: 0.7 - I1, I1: 0.01, S2: 0.3, I2: 0}
until: 300
shares: true
theory: threshold
costly: true
box: {b1: [0.1, 1], d: [0.02, 0.2]}
equal: [b2, b1]
zero: b2
let: {x: b1*S1, y: b2*S2}
reproduction: ((x + y)*(gamma + d) + sqrt((x - y)^2*(gamma + d)^2 + 4*x*y*d^2))/(2*gamma*(gamma + 2*d))
disease_free: {S1: 1/2, S2: 1/2}
forms:
  limit(S1 + I1): 1/2
