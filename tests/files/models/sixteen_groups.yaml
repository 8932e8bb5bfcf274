name: SEIR in sixteen age groups
groups: 16
states: [S, E, I, R]
infected: [E, I]
parameters:
  q: 0.03
  sigma: 0.25
  gamma: 0.2
  N: [5000000, 4800000, 4600000, 4400000, 4200000, 4000000, 3800000, 3599999,
      3400000, 3200000, 3000000, 2800000, 2599999, 2400000, 2199999, 2000000]
  C: {file: sixteen_contacts.csv}
flows:
  - {from: S, to: E, rate: q*S*sum(C*I/N), infection: true}
  - {from: E, to: I, rate: sigma*E}
  - {from: I, to: R, rate: gamma*I}
initial: {S: N - I, E: 0, I: 0, I2: 10, R: 0}
