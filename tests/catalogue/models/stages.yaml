source: Derived for this catalogue.
model:
  name: Two stages of infection
  states: [S, I1, I2]
  infected: [I1, I2]
  parameters: {A: 20, b1: 0.0005, b2: 0.0001, g1: 0.3, g2: 0.05, mu: 0.02}
  flows:
    - {to: S, rate: A}
    - {from: S, to: I1, rate: S*(b1*I1 + b2*I2), infection: true}
    - {from: I1, to: I2, rate: g1*I1}
    - {from: I2, rate: g2*I2}
    - {from: S, rate: mu*S}
    - {from: I1, rate: mu*I1}
    - {from: I2, rate: mu*I2}
  initial: {S: 1000 - I1, I1: 2, I2: 0}
until: 400
theory: threshold
box: {b1: [0.00002, 0.0006], g2: [0.04, 0.4]}
equal: [g2, g1]
zero: b2
reproduction: S*(b1 + b2*g1/(g2 + mu))/(g1 + mu)
disease_free: {S: A/mu}
endemic: {S: A/(mu*R0), I1: A*(1 - 1/R0)/(g1 + mu), I2: g1*I1_end/(g2 + mu)}
