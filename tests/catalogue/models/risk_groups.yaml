source: The model is after Hethcote and Yorke (1984); the forms were derived again in this notation.
model:
  name: SIS in two risk groups, with proportionate mixing
  states: [S1, I1, S2, I2]
  infected: [I1, I2]
  parameters: {beta: 0.05, c1: 8, c2: 1.5, N1: 200, N2: 800, gamma: 0.12}
  flows:
    - {from: S1, to: I1, rate: beta*c1*S1*(c1*I1 + c2*I2)/(c1*N1 + c2*N2), infection: true}
    - {from: S2, to: I2, rate: beta*c2*S2*(c1*I1 + c2*I2)/(c1*N1 + c2*N2), infection: true}
    - {from: I1, to: S1, rate: gamma*I1}
    - {from: I2, to: S2, rate: gamma*I2}
  initial: {S1: N1 - I1, I1: 2, S2: N2 - I2, I2: 0}
until: 300
theory: threshold
pure: [beta, N1, N2]
costly: true
box: {beta: [0.005, 0.1], c1: [2, 10]}
equal: [c2, c1]
reproduction: beta*(c1^2*S1 + c2^2*S2)/(gamma*(c1*N1 + c2*N2))
thresholds: {beta: gamma*(c1*N1 + c2*N2)/(c1^2*N1 + c2^2*N2)}
disease_free: {S1: N1, S2: N2}
