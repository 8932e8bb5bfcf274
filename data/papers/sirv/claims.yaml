notation:
  sirv:
    let: {s: S/N, i: I/N, r: R/N, v: V/N, b: beta*N/mu, c: gamma/mu, R0: beta*N/(gamma + mu)}
  dimensionless:
    let: {v0: start(v)}

claims:
  # The exercises of sections 2 and 3
  spreads:
    where: Section 2
    statement: The disease spreads exactly when the susceptible share is above 1/R0.
    for_all: {beta: [0.2, 3], mu: [0.05, 0.5], gamma: [0.05, 1], p: [0, 1], S: [0, 1]}
    holds: rate(I)*(s - 1/R0) > 0
  R0p:
    where: Section 2
    statement: Vaccinating a share p makes the reproduction number (1 − p)R0.
    measure: reproduction_number()
    substitute: {omega: 0}
    formula: (1 - p)*R0
    note: >-
      This holds for a vaccine that lasts. With the waning of Figure 1 the number is {{
      reproduction_number() }}, against {{ (1 - p)*R0 }} from the formula.
  permanent:
    where: Equations 5 to 8
    statement: Setting ω to zero gives the system for lasting immunity.
    figure: fig2
    measure: [rate(S), rate(V)]
    substitute: {omega: 0}
    formula: [(1 - p)*mu*N - beta*S*I - mu*S, p*mu*N - mu*V]
  constant-population:
    where: Section 3.1
    statement: The population is constant.
    measure: rate(S + I + R + V)
    substitute: {R: N - S - I - V}
    formula: 0
  dimensionless:
    where: Equations 9 to 12
    statement: With time in units of 1/μ and states divided by N, the system takes this form.
    figure: fig3
    scenario: permanent
    measure: [rate(s)/mu, rate(i)/mu, rate(r)/mu, rate(v)/mu]
    substitute: {omega: 0}
    formula: [(1 - p) - b*s*i - s, b*s*i - c*i - i, c*i - r, p - v]
  v-solution:
    where: Equation h2
    statement: The closed form of v.
    figure: fig3
    measure: solution(v)
    formula: p + (v0 - p)*exp(-t)
  V-solution:
    where: Equation 14
    statement: The closed form of V, when nobody is vaccinated at first.
    figure: fig2
    measure: solution(V)
    substitute: {omega: 0, V(0): 0}
    formula: N*p*(1 - exp(-mu*t))
  V-limit:
    where: Section 3.2
    statement: With lasting immunity, V tends to Np.
    figure: fig2
    for_all: {beta: [0.2, 3], mu: [0.05, 0.5], gamma: [0.05, 1], p: [0, 1], V: [0, 1], N: [0.5, 2]}
    holds: limit(V) == N*p
  critical-s:
    where: Section 3.3
    statement: The infected stop growing at s = (c + 1)/b.
    figure: fig4
    measure: rate(i)
    substitute: {s: (c + 1)/b}
    formula: 0

  # The numerical analysis of sections 4 and 5
  b:
    where: Section 4
    statement: The stated rates give b = 14.28.
    figure: fig3
    scenario: permanent
    measure: b
    printed: 14.28
  c:
    where: Section 4
    statement: The stated rates give c = 1.428.
    figure: fig3
    scenario: permanent
    measure: c
    printed: 1.428
  fig3-same-run:
    where: Section 4, Figures 2 and 3
    statement: The dimensionless run is the dimensional one on another clock.
    figure: fig3
    holds: at(i, 6) == under(permanent, at(I, 60)) and peak(i) == under(permanent, peak(I))
  fig3-peak:
    where: The author's notebook, for Figure 3
    statement: The infected peak at 0.38.
    figure: fig3
    measure: peak(i)
    printed: 0.38
  fig3-critical:
    where: The author's notebook, for Figure 4
    statement: At that peak the susceptible are 0.17.
    figure: fig3
    measure: at_peak(s, i)
    printed: 0.17
  fig3-limit:
    where: Section 5, Figure 3
    statement: In Figure 3, v settles at p.
    figure: fig3
    holds: limit(v) == p
  fig4-turn:
    where: Section 4, Figure 4
    statement: The run turns where s = (c + 1)/b.
    figure: fig4
    holds: at_peak(s, i) == (c + 1)/b
  fig4-critical:
    where: Figure 4, model-read from the image
    statement: The printed figure puts the critical s near 0.24.
    figure: fig4
    measure: at_peak(s, i)
    reading: 0.24
    axis: [0.21, 0.52]
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The stated b gives {{ at_peak(s, i) }}. With b = 10, which is our inference, it is {{
        under(inferred, at_peak(s, i)) }}, and the two other readings fit as well.
      conclusion: The relation that the figure illustrates holds for either value.
      headline: The printed Figure 4 fits b = 10, not the stated 14.28.
  fig4-peak:
    where: Figure 4, model-read from the image
    statement: The printed figure puts the peak of i near 0.35.
    figure: fig4
    measure: peak(i)
    reading: 0.35
    axis: [0.01, 0.37]
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The stated b gives {{ peak(i) }}. Our inferred b = 10 gives {{ under(inferred, peak(i)) }}.
      conclusion: The relation that the figure illustrates holds for either value.
  fig4-largest:
    where: Figure 4, model-read from the image
    statement: The printed figure puts the largest s near 0.50.
    figure: fig4
    measure: peak(s)
    reading: 0.5
    axis: [0.21, 0.52]
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The stated b gives {{ peak(s) }}. Our inferred b = 10 gives {{ under(inferred, peak(s)) }}.
      conclusion: The relation that the figure illustrates holds for either value.
  fig1-limit:
    where: Section 5, Figure 1
    statement: V is seen to settle at Np in Figure 1.
    figure: fig1
    holds: limit(V) == N*p
    expect: contradicted
    finding:
      kind: notation
      instead: >-
        Figure 1 has waning, and V settles at Npμ/(μ + ω) = {{ limit(V) }}. It settles at Np = {{
        under(permanent, limit(V)) }} in Figure 2, which is probably the figure meant.
      conclusion: "Unaffected: the limit is right for the equation that the sentence names."
