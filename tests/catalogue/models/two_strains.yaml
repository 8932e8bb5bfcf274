source: The model is after Bremermann and Thieme (1989); the forms were derived again in this notation.
model:
  name: Two strains with full cross-immunity
  states: [S, I1, I2, R]
  infected: [I1, I2]
  parameters: {b1: 0.7, b2: 0.4, g1: 0.2, g2: 0.15, mu: 0.03}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I1, rate: b1*S*I1, infection: true}
    - {from: S, to: I2, rate: b2*S*I2, infection: true}
    - {from: I1, to: R, rate: g1*I1}
    - {from: I2, to: R, rate: g2*I2}
    - {from: S, rate: mu*S}
    - {from: I1, rate: mu*I1}
    - {from: I2, rate: mu*I2}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I1 - I2, I1: 0.01, I2: 0.02, R: 0}
until: 400
shares: true
box: {b1: [0.05, 0.8], b2: [0.05, 0.5]}
equal: [g2, g1]
let: {R1: b1/(g1 + mu), R2: b2/(g2 + mu)}
reproduction: max(b1*S/(g1 + mu), b2*S/(g2 + mu))
disease_free: {S: 1}
forms:
  exists(endemic): R0 > 1
  stable(disease_free): R0 < 1
  unstable(disease_free): R0 > 1
  limit(S): min(1, 1/R0)
  limit(I1): piecewise(mu*(R1 - 1)/b1, R1 > max(1, R2), 0)
  limit(I2): piecewise(mu*(R2 - 1)/b2, R2 > max(1, R1), 0)
theorems:
  - {given: b1/(g1 + mu) > b2/(g2 + mu), holds: limit(I2) == 0}
