notation:
  sir:
    let: {S0: start(S)}
  vital:
    let: {critical: (gamma + mu + alpha)/beta}
  vaccination:
    let: {R0: beta*N/(gamma + mu + alpha)}
  sirs:
    let: {I2: delta*(N - gamma/beta)/(delta + gamma)}
    points:
      P1: {S: N, I: 0, R: 0}
      P2: {S: gamma/beta, I: I2, R: N - gamma/beta - I2}
  linear:
    let: {tr: a11 + a22, det: a11*a22 - a12*a21}
    points:
      origin: {x: 0, y: 0}

claims:
  # Section 2.1: SIR
  eq2_2:
    where: Equation 2.2
    statement: SIR conserves the population.
    figure: fig1
    measure: rate(S + I + R)
    formula: 0
  eq2_1_7:
    where: Equations 2.1.6 and 2.1.7
    statement: The disease spreads exactly when βS0/γ is above one.
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], N: [1, 4], I: [0.01, 0.9]}
    holds: rate(I)*(beta*S0/gamma - 1) > 0
  threshold-endemic:
    where: Section 2.1, after equation 2.1.7
    statement: At R0 = 1 the disease stays endemic.
    holds: when(S, gamma/beta, limit(I)) != 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        This model has no endemic state. From S0 = γ/β the infected fall to zero, as the summary
        after Figure 2 also says.
      conclusion: Unaffected.
  eq2_1_8:
    where: Equation 2.1.8
    statement: The slope of an orbit.
    figure: fig2
    measure: rate(I)/rate(S)
    formula: -1 + gamma/(beta*S)
  eq2_1_9:
    where: Equation 2.1.9
    statement: Along an orbit, I is −S + (γ/β) ln S plus a constant.
    figure: fig2
    measure: rate(I)
    formula: rate(-S + gamma/beta*log(S))
  fig2-larger:
    where: Section 2.1, Figure 2
    statement: The further S0 is above γ/β, the more people are infected.
    figure: fig2
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], N: [1, 4], I: [0.01, 0.9]}
    given: 0.9*S0 > gamma/beta
    holds: S0 - limit(S) > when(S, 0.9*S0, S0 - limit(S))
  fig2-below:
    where: Section 2.1, Figure 2
    statement: If S0 is at most γ/β, the infected fall to zero.
    figure: fig2
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], N: [1, 4], I: [0.01, 0.9]}
    given: S0 <= gamma/beta
    holds: peak(I) == start(I) and limit(I) == 0
  fig2-above:
    where: Section 2.1, Figure 2
    statement: >-
      If S0 is above γ/β, the infected grow while S is above that value, and then fall to zero.
    figure: fig2
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], N: [1, 4], I: [0.01, 0.9]}
    given: S0 > gamma/beta
    holds: rate(I) > 0 and when(S, gamma/beta, rate(I)) == 0 and limit(I) == 0
  fig2-peak:
    where: Section 2.1, Figure 2
    statement: The infected peak when S reaches γ/β.
    figure: fig2
    holds: at_peak(S, I) == gamma/beta
  no-infection:
    where: Section 2.1
    statement: With no infection at first, everyone stays susceptible.
    holds: when(I, 0, lowest(S)) == N
  fig3-follows:
    where: Equation 2.1.10, Figure 3
    statement: The curve 890 sech²(0.2t − 3.4) follows the Bombay deaths closely.
    figure: fig3
    holds: explained() > 0.9
    note: The monograph gives no measure. We read "closely" as explaining over 90% of the variance.
  fig3-peak:
    where: Section 2.1, Figure 3
    statement: Deaths peak near 900 a week.
    figure: fig3
    measure: peak(deaths)
    reading: 900
    axis: [0, 900]
    note: >-
      The axis is lost from our copy, so we take the shortest one that holds the reading. The
      recorded deaths peak a little higher, and two weeks later.

  # Section 2.2: SIR with births and deaths
  eq2_2_5:
    where: Equation 2.2.5
    statement: The population changes by πN − μN − αI.
    figure: fig4
    scenario: influenza
    measure: rate(S + I + R)
    substitute: {R: N - S - I}
    formula: pi*N - mu*N - alpha*I
  constant-population:
    where: Section 2.2, after equation 2.2.5
    statement: The model is therefore consistent with a constant population.
    figure: fig4
    scenario: influenza
    measure: rate(S + I + R)
    substitute: {R: N - S - I, pi: mu}
    formula: 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        Equation 2.2.5 is a condition, not a consequence. It needs the birth rate π = μ + αI/N,
        which changes with I; no constant π meets it.
      conclusion: >-
        Barely affected in the example, where the disease kills {{ total(alpha*I) }} of the
        population.
  eq2_2_8:
    where: Equations 2.2.7 and 2.2.8
    statement: The disease spreads at first exactly when S0 is above (γ + μ + α)/β.
    scenario: influenza
    for_all: {beta: [0.5, 4], gamma: [0.2, 2], mu: [0.01, 0.1], alpha: [0, 0.1], S: [0.05, 0.99]}
    holds: rate(I)*(S - critical) > 0
  vital-below:
    where: Section 2.2
    statement: If S0 is at most that critical number, the infected fall to zero.
    scenario: influenza
    for_all: {beta: [0.5, 4], gamma: [0.2, 2], mu: [0.01, 0.1], alpha: [0, 0.1], S: [0.05, 0.99]}
    given: S <= critical
    holds: limit(I) == 0
    expect: contradicted
    finding:
      kind: result
      instead: >-
        Births raise S past the critical number again whenever the reproduction number is above one,
        and the disease returns.
      conclusion: It holds for the first decline only.
  vital-above:
    where: Section 2.2
    statement: If S0 is above that critical number, the infected peak and then fall to zero.
    scenario: influenza
    for_all: {beta: [0.5, 4], gamma: [0.2, 2], mu: [0.01, 0.1], alpha: [0, 0.1], S: [0.05, 0.99]}
    given: S > critical
    holds: limit(I) == 0
    expect: contradicted
    finding:
      kind: result
      instead: >-
        Births renew the susceptible, so the run approaches a stable endemic state. With the
        influenza rates it has I = {{ value(I, endemic) }}.
      conclusion: >-
        It describes the first wave. The statement is true of the closed model of section 2.1.
      headline: With births, the infection does not fall to zero.
  fig6-turn:
    where: Section 2.2, Figure 6
    statement: New infections turn down near week 20.
    figure: fig6
    untestable: >-
      The start is not given, and it sets the time of the turn. One case in a million gives week {{
      peak_time(lambda) }}, and one in ten million gives week {{ when(I, 1e-7, peak_time(lambda))
      }}.

  # Chapter 3: SIR with vaccination
  eq3_6:
    where: Equation 3.6
    statement: With vaccination, the condition for a first rise is unchanged.
    figure: fig7
    scenario: vaccinated
    for_all:
      beta: [0.5, 4]
      gamma: [0.2, 2]
      mu: [0.01, 0.1]
      alpha: [0, 0.1]
      S: [0.05, 0.99]
      v: [0, 1]
    holds: rate(I)*(beta*S/(gamma + mu + alpha) - 1) > 0
  eq3_7:
    where: Equation 3.7
    statement: The least v that ends the disease is 1 − (γ + μ + α)/(βS).
    figure: fig8
    measure: threshold(v)
    substitute: {pi: mu, S: N}
    formula: 1 - (gamma + mu + alpha)/(beta*S)
    expect: contradicted
    finding:
      kind: result
      instead: >-
        That is the share of people to immunise at once, but v is a rate per week. The least rate is
        μ(R0 − 1), as the monograph's own footnote on Rv implies. For the printed rates it is {{
        threshold(v, 0, 1) }}, against {{ 1 - 1/R0 }} from the equation.
      conclusion: >-
        Enough vaccination does end the disease, and far less is needed than the equation asks.
      headline: Equation 3.7 treats a rate of vaccination as a share of the population.
  Rv-formula:
    where: Chapter 3, footnote 5
    statement: The reproduction number with vaccination is R0 μ/(μ + v).
    figure: fig8
    measure: reproduction_number()
    substitute: {pi: mu}
    formula: mu/(mu + v)*R0
  Rv:
    where: Chapter 3
    statement: At v = 0.001, Rv is 2.0169.
    figure: fig8
    measure: reproduction_number()
    printed: 2.0169
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The printed rates give R0 = {{ R0 }} and Rv = {{ reproduction_number() }}. An R0 of {{
        under(vaccinated_inferred, R0) }}, which is our inference, gives Rv = {{
        under(vaccinated_inferred, reproduction_number()) }}, a threshold of {{
        under(vaccinated_inferred, threshold(v, 0, 1)) }} and a force of infection of {{
        under(vaccinated_inferred, value(lambda, endemic)) }}, all close to the quoted results.
      conclusion: >-
        With the printed rates it reverses: this vaccination would end the disease. The three quoted
        results agree with one another, so a printed rate is the likely slip.
      headline: The influenza results do not follow from the printed rates.
  v-threshold:
    where: Chapter 3
    statement: The threshold rate of vaccination is 0.00232.
    figure: fig8
    measure: threshold(v, 0, 1)
    printed: 0.00232
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The printed rates give {{ threshold(v, 0, 1) }}. Our inferred R0 gives {{
        under(vaccinated_inferred, threshold(v, 0, 1)) }}.
      conclusion: >-
        The three quoted results agree with one another, so a printed rate is the likely slip.
  lambda:
    where: Chapter 3
    statement: The force of infection at equilibrium is 1.3233e-3 a week.
    figure: fig8
    measure: limit(lambda)
    printed: 1.3233e-3
    expect: contradicted
    finding:
      kind: result
      instead: >-
        With the printed rates the disease dies out. Our inferred R0 gives {{
        under(vaccinated_inferred, value(lambda, endemic)) }}.
      conclusion: >-
        The three quoted results agree with one another, so a printed rate is the likely slip.
  not-eradicated:
    where: Chapter 3
    statement: At v = 0.001 the disease is not eradicated.
    figure: fig8
    holds: unstable(disease_free)
    expect: contradicted
    finding:
      kind: result
      instead: >-
        With the printed rates the disease-free state is stable. With our inferred R0 it is not.
      conclusion: >-
        The three quoted results agree with one another, so a printed rate is the likely slip.
  fig8-turn:
    where: Chapter 3, Figure 8
    statement: With vaccination, new infections turn down near week 3.
    figure: fig8
    untestable: >-
      The start is not given, and it sets the time of the turn. With the printed rates, one case in
      a million gives week {{ peak_time(lambda) }}, and three in a hundred give week {{ when(I,
      0.03, peak_time(lambda)) }}.
  fig8-lower:
    where: Chapter 3, Figures 6 and 8
    statement: Vaccination lowers the force of infection.
    figure: fig8
    holds: peak(lambda) < under(influenza, peak(lambda))
    note: >-
      From the same start it lowers the peak by {{ 100*(1 - peak(lambda)/under(influenza,
      peak(lambda))) }}%, and moves it from week {{ under(influenza, peak_time(lambda)) }} to week
      {{ peak_time(lambda) }}. So it cannot by itself explain a turn in week 3 against one in week
      20.

  # Chapter 4: SIRS
  eq4_5:
    where: Equation 4.5
    statement: Removing R leaves this equation for S.
    figure: fig9
    scenario: sirs
    measure: rate(S)
    substitute: {R: N - S - I}
    formula: delta*(N - S - I) - beta*S*I
  eq4_7:
    where: Equation 4.7
    statement: The equilibria are P1 = (N, 0) and the endemic P2.
    figure: fig11
    measure: [state(disease_free), state(endemic)]
    substitute: {R: N - S - I}
    formula: [N, 0, gamma/beta, I2]
  one-point:
    where: Chapter 4
    statement: If N is γ/β or less, P1 is the only equilibrium.
    scenario: sirs
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4]}
    given: N <= gamma/beta
    holds: only(P1) and when(N, gamma/beta, only(P1)) == 1
  two-points:
    where: Chapter 4
    statement: If N is above γ/β, there are exactly two.
    scenario: sirs
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4]}
    given: N > gamma/beta
    holds: equilibria() == 2 and only(P1, P2)
  eq4_8:
    where: Equation 4.8
    statement: The Jacobian of the reduced system.
    scenario: sirs
    measure: jacobian()
    substitute: {R: N - S - I}
    formula: [-delta - beta*I, -delta - beta*S, beta*I, beta*S - gamma]
  eq4_9:
    where: Equation 4.9
    statement: The Jacobian at P1.
    scenario: sirs
    measure: jacobian(P1)
    substitute: {R: N - S - I}
    formula: [-delta, -delta - beta*N, 0, beta*N - gamma]
  eq4_10:
    where: Equation 4.10
    statement: The eigenvalues at P1 are −δ and βN − γ.
    scenario: sirs
    measure: eigenvalues(P1)
    substitute: {R: N - S - I}
    formula: [-delta, beta*N - gamma]
  P1-saddle:
    where: Chapter 4
    statement: If N is above γ/β, P1 is a saddle.
    figure: fig10
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4]}
    given: N > gamma/beta
    holds: unstable(P1) and determinant(P1) < 0
  eq4_12:
    where: Equation 4.12
    statement: The Jacobian at P2.
    scenario: sirs
    measure: jacobian(P2)
    substitute: {R: N - S - I}
    formula:
      - (-delta^2 - beta*delta*N)/(delta + gamma)
      - -delta - gamma
      - (beta*delta*N - delta*gamma)/(delta + gamma)
      - 0
  P2-determinant:
    where: Chapter 4
    statement: The determinant at P2 is δ(βN − γ).
    figure: fig10
    measure: determinant(P2)
    substitute: {R: N - S - I}
    formula: delta*(beta*N - gamma)
  P2-trace:
    where: Chapter 4
    statement: The trace at P2 is −δ(δ + βN)/(δ + γ).
    figure: fig10
    measure: trace(P2)
    substitute: {R: N - S - I}
    formula: -delta*(delta + beta*N)/(delta + gamma)
  P2-stable:
    where: Chapter 4
    statement: If N is above γ/β, P2 is asymptotically stable.
    figure: fig10
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4]}
    given: N > gamma/beta
    holds: stable(P2)
  fig11-endemic:
    where: Chapter 4, Figure 11
    statement: With any infection at first, the disease becomes endemic at P2.
    figure: fig11
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4], S: [0, 3]}
    given: N > 1.05*gamma/beta
    holds: reaches(P2)
    note: We keep 5% clear of the threshold, where convergence is too slow to observe.
  lower-beta:
    where: Chapter 4
    statement: A lower β moves P2 to the right and down.
    figure: fig11
    for_all: {beta: [0.3, 2], gamma: [0.3, 2], delta: [0.1, 2], N: [0.5, 4]}
    given: N > gamma/(0.9*beta)
    holds: >-
      when(beta, 0.9*beta, value(S, endemic)) > value(S, endemic) and when(beta, 0.9*beta, value(I,
      endemic)) < value(I, endemic)

  # The annexes: planar linear systems
  annexA-x:
    where: Annex A
    statement: In a diagonal system, x is an exponential with its own eigenvalue as the rate.
    figure: fig12
    measure: solution(x)
    substitute: {a12: 0}
    formula: start(x)*exp(a11*t)
  annexA-y:
    where: Annex A
    statement: In a diagonal system, y is an exponential with its own eigenvalue as the rate.
    figure: fig12
    measure: solution(y)
    substitute: {a21: 0}
    formula: start(y)*exp(a22*t)
  fig12-saddle:
    where: Annex A, Figure 12
    statement: "The origin is a saddle: orbits approach along x and leave along y."
    figure: fig12
    holds: determinant(origin) < 0 and final(x^2) < x^2 and final(y^2) > y^2
  annexB-eigenvalues:
    where: Annex B
    statement: The eigenvalues follow from the trace and the determinant.
    scenario: saddle
    measure: eigenvalues(origin)
    formula: [(tr + sqrt(tr^2 - 4*det))/2, (tr - sqrt(tr^2 - 4*det))/2]
  annexB-a:
    where: Annex B, lemma (a)
    statement: A negative trace and a positive determinant make the origin asymptotically stable.
    figure: fig10
    scenario: saddle
    for_all: {a11: [-2, 2], a12: [-2, 2], a21: [-2, 2], a22: [-2, 2]}
    given: tr < 0 and det > 0
    holds: stable(origin)
  annexB-b:
    where: Annex B, lemma (b)
    statement: A zero trace and a positive determinant make it stable, with imaginary eigenvalues.
    figure: fig10
    scenario: saddle
    for_all: {a11: [-2, 2], a12: [-2, 2], a21: [-2, 2], a22: [-2, 2]}
    given: when(a22, -a11, det) > 0
    holds: when(a22, -a11, growth_rate(origin)) == 0
  annexB-c:
    where: Annex B, lemma (c)
    statement: A positive trace or a negative determinant makes it unstable.
    figure: fig10
    scenario: saddle
    for_all: {a11: [-2, 2], a12: [-2, 2], a21: [-2, 2], a22: [-2, 2]}
    given: tr > 0 or det < 0
    holds: unstable(origin)
  annexB-proof:
    where: Annex B, end of the proof of (a)
    statement: A zero trace and a positive determinant make the origin asymptotically stable.
    figure: fig10
    scenario: saddle
    for_all: {a11: [-2, 2], a12: [-2, 2], a21: [-2, 2], a22: [-2, 2]}
    given: when(a22, -a11, det) > 0
    holds: when(a22, -a11, growth_rate(origin)) < 0
    expect: contradicted
    finding:
      kind: notation
      instead: >-
        That is a centre, which is stable but not asymptotically so. The line should read tr(A) < 0,
        as the lemma itself does.
      conclusion: Unaffected.
