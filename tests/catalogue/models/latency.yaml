source: The model is after Li and Muldowney (1995); the forms were derived again in this notation.
model:
  name: SEIR with births and deaths
  states: [S, E, I, R]
  infected: [E, I]
  parameters: {beta: 0.9, sigma: 0.3, gamma: 0.2, mu: 0.02}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: E, rate: beta*S*I, infection: true}
    - {from: E, to: I, rate: sigma*E}
    - {from: I, to: R, rate: gamma*I}
    - {from: S, rate: mu*S}
    - {from: E, rate: mu*E}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, E: 0, I: 0.01, R: 0}
until: 400
shares: true
theory: threshold
box: {beta: [0.05, 1], sigma: [0.1, 0.5]}
equal: [sigma, gamma]
reproduction: beta*sigma*S/((sigma + mu)*(gamma + mu))
thresholds: {beta: (sigma + mu)*(gamma + mu)/sigma}
disease_free: {S: 1}
endemic: {S: 1/R0, I: mu*(R0 - 1)/beta, E: (gamma + mu)*I_end/sigma, R: gamma*I_end/mu}
