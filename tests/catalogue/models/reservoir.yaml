source: The model is after Tien and Earn (2010); the forms were derived again in this notation.
model:
  name: SIWR, with infection through water
  states: [S, I, R, W]
  infected: [I, W]
  parameters: {bi: 0.2, bw: 0.3, gamma: 0.25, mu: 0.02, xi: 0.15, delta: 0.1}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: bi*S*I, infection: true}
    - {from: S, to: I, rate: bw*S*W, infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {to: W, rate: xi*I}
    - {from: W, rate: delta*W}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, I: 0.01, R: 0, W: 0}
until: 400
shares: true
theory: threshold
box: {bw: [0.01, 0.4], gamma: [0.2, 0.6]}
equal: [xi, delta]
zero: bi
reproduction: S*(bi + bw*xi/delta)/(gamma + mu)
thresholds: {bw: delta*(gamma + mu - bi)/xi}
disease_free: {S: 1}
endemic: {S: 1/R0, I: mu*(1 - 1/R0)/(gamma + mu), W: xi*I_end/delta, R: gamma*I_end/mu}
