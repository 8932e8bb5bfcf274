"""Models whose reproduction numbers have closed forms."""

SEIR = """\
name: SEIR with births and vaccination
states: [S, E, I, R]
infected: [E, I]
parameters: {A: 1, beta: 1, sigma: 1, gamma: 1, mu: 1, nu: 1}
flows:
  - {to: S, rate: A}
  - {from: S, to: E, rate: beta*S*I, infection: true}
  - {from: E, to: I, rate: sigma*E}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, to: R, rate: nu*S}
  - {from: S, rate: mu*S}
  - {from: E, rate: mu*E}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
initial: {S: 0.9, E: 0, I: 0.1, R: 0}
"""
HOST_VECTOR = """\
name: Hosts and vectors
states: [S, I, U, W]
infected: [I, W]
parameters: {a: 1, b: 1, gamma: 1, mu: 1}
flows:
  - {from: S, to: I, rate: a*S*W, infection: true}
  - {from: I, to: S, rate: gamma*I}
  - {from: U, to: W, rate: b*U*I, infection: true}
  - {from: W, to: U, rate: mu*W}
initial: {S: 0.9, I: 0.1, U: 4, W: 1}
"""
GROWING = """\
name: SIS in a population that grows or shrinks
states: [S, I]
infected: [I]
parameters: {beta: 1, gamma: 1, b: 1, mu: 1}
flows:
  - {to: S, rate: b*(S + I)}
  - {from: S, to: I, rate: beta*S*I/(S + I), infection: true}
  - {from: I, to: S, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
initial: {S: 90, I: 10}
"""
