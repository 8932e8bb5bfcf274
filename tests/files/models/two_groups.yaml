name: Two groups with hospital care
states: [S1, E1, A1, I1, H1, R1, S2, E2, A2, I2, H2, R2]
infected: [E1, A1, I1, H1, E2, A2, I2, H2]
parameters: {b11: 0.5, b12: 0.2, b21: 0.15, b22: 0.4, q: 0.5, sigma: 0.2, f: 0.6, gamma: 0.14, h: 0.02, d: 0.01, mu: 4e-5, w: 0.005, L1: 120, L2: 40}
derived:
  N1: S1 + E1 + A1 + I1 + H1 + R1
  N2: S2 + E2 + A2 + I2 + H2 + R2
  x1: (I1 + q*A1)/N1
  x2: (I2 + q*A2)/N2
flows:
  - {to: S1, rate: L1}
  - {from: S1, to: E1, rate: (b11*x1 + b12*x2)*S1, infection: true}
  - {from: E1, to: I1, rate: f*sigma*E1}
  - {from: E1, to: A1, rate: (1 - f)*sigma*E1}
  - {from: I1, to: H1, rate: h*I1}
  - {from: R1, to: S1, rate: w*R1}
  - {from: H1, rate: d*H1}
  - {from: A1, to: R1, rate: gamma*A1}
  - {from: I1, to: R1, rate: gamma*I1}
  - {from: H1, to: R1, rate: gamma*H1}
  - {from: S1, rate: mu*S1}
  - {from: E1, rate: mu*E1}
  - {from: A1, rate: mu*A1}
  - {from: I1, rate: mu*I1}
  - {from: H1, rate: mu*H1}
  - {from: R1, rate: mu*R1}
  - {to: S2, rate: L2}
  - {from: S2, to: E2, rate: (b21*x1 + b22*x2)*S2, infection: true}
  - {from: E2, to: I2, rate: f*sigma*E2}
  - {from: E2, to: A2, rate: (1 - f)*sigma*E2}
  - {from: I2, to: H2, rate: h*I2}
  - {from: R2, to: S2, rate: w*R2}
  - {from: H2, rate: d*H2}
  - {from: A2, to: R2, rate: gamma*A2}
  - {from: I2, to: R2, rate: gamma*I2}
  - {from: H2, to: R2, rate: gamma*H2}
  - {from: S2, rate: mu*S2}
  - {from: E2, rate: mu*E2}
  - {from: A2, rate: mu*A2}
  - {from: I2, rate: mu*I2}
  - {from: H2, rate: mu*H2}
  - {from: R2, rate: mu*R2}
initial: {S1: 3e6, E1: 0, A1: 0, I1: 10, H1: 0, R1: 0, S2: 1e6, E2: 0, A2: 0, I2: 0, H2: 0, R2: 0}
