source: The model is after Ma and Earn (2006); the forms were derived again in this notation.
model:
  name: SEIR
  states: [S, E, I, R]
  infected: [E, I]
  parameters: {beta: 0.6, sigma: 0.3, gamma: 0.25}
  flows:
    - {from: S, to: E, rate: beta*S*I, infection: true}
    - {from: E, to: I, rate: sigma*E}
    - {from: I, to: R, rate: gamma*I}
  initial: {S: 1 - I, E: 0, I: 0.001, R: 0}
until: 300
shares: true
theory: outbreak
box: {beta: [0.05, 1], sigma: [0.1, 0.5]}
equal: [sigma, gamma]
reproduction: beta*S/gamma
thresholds: {gamma: beta}
disease_free: {S: 1}
forms:
  limit(S): -lambertw(-R0*S*exp(-R0))/R0
  peak(E + I): piecewise(1 - (1 + log(R0*S))/R0, R0*S > 1, I)
