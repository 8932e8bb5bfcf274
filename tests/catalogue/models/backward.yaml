source: The model is after Kribs-Zaleta and Velasco-Hernández (2000); the forms were derived again in this notation.
model:
  name: SIS with a leaky vaccine and a backward bifurcation
  states: [S, V, I]
  infected: [I]
  parameters: {beta: 3, gamma: 1, phi: 0.3, theta: 0.002, mu: 0.001, sigma: 0.2}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: V, to: I, rate: sigma*beta*V*I, infection: true}
    - {from: I, to: S, rate: gamma*I}
    - {from: S, to: V, rate: phi*S}
    - {from: V, to: S, rate: theta*V}
    - {from: S, rate: mu*S}
    - {from: V, rate: mu*V}
    - {from: I, rate: mu*I}
  initial: {S: 1 - I, V: 0, I: 0.1}
until: 400
shares: true
pure: [sigma]
costly: true
box: {beta: [1.5, 6]}
equal: [theta, mu]
zero: theta
let:
  # The endemic I solves sigma*beta*I^2 + linear*I + constant = 0.
  linear: mu + theta + sigma*(phi + gamma + mu - beta)
  constant: (gamma + mu)*(mu + theta + phi)/beta - (mu + theta + sigma*phi)
  roots: piecewise(1, R0 > 1, 2, linear < -2*sqrt(sigma*beta*abs(constant)), 0)
reproduction: beta*(S + sigma*V)/(gamma + mu)
thresholds: {beta: (gamma + mu)*(mu + theta + phi)/(mu + theta + sigma*phi)}
disease_free: {S: (mu + theta)/(mu + theta + phi), V: phi/(mu + theta + phi)}
forms:
  endemic_equilibria(): roots
  exists(endemic): roots > 0
  stable(disease_free): R0 < 1
  unstable(disease_free): R0 > 1
theorems:
  - {given: reproduction_number() > 1, holds: endemic_equilibria() == 1}
  - {given: beta > 3*gamma, holds: exists(endemic)}
