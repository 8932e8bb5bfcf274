claims:
  # The five scenarios of section 4.5
  fig4_2-infected:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 30% end infected.
    figure: fig4_2
    measure: final(I)
    reading: 0.3
  fig4_2-susceptible:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 10% end susceptible.
    figure: fig4_2
    measure: final(S)
    reading: 0.1
  fig4_2-recovered:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 10% end recovered.
    figure: fig4_2
    measure: final(R)
    reading: 0.1
  fig4_2-rest:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 50% are in none of the three plotted classes.
    figure: fig4_2
    measure: final(1 - S - I - R)
    reading: 0.5
  fig4_2-deaths:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 50% of the population has died of COVID-19.
    figure: fig4_2
    measure: total(delta*I)
    reading: 0.5
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The missing half is the population shortfall, {{ final(shortfall) }}. Deaths from COVID-19
        add up to {{ total(delta*I) }} times the initial population over the run, because births
        keep refilling it.
      conclusion: The case for vaccination survives, and is stronger than stated.
      headline: >-
        The "50% dead" is the fall in population. The model's COVID-19 deaths come to {{
        total(delta*I) }} times the initial population.
  fig4_2-turn:
    where: Section 4.5, Figure 4.2
    statement: The recovered rise and then decline, while the susceptible climb back from their low.
    figure: fig4_2
    holds: peak(R) > final(R) > start(R) and lowest(S) < final(S)
  fig4_3-infected:
    where: Section 4.5, Figure 4.3
    statement: With one dose, a little over 20% end infected.
    figure: fig4_3
    measure: final(I)
    little_over: 0.2
    expect: approximate
    finding:
      kind: reading
      instead: The run ends at {{ final(I) }}, a little under the reading.
      conclusion: "Unaffected: one dose lowers the infection and does not contain it."
  fig4_3-recovered:
    where: Section 4.5, Figure 4.3
    statement: With one dose, 18% end recovered.
    figure: fig4_3
    measure: final(R)
    reading: 0.18
  fig4_3-susceptible:
    where: Section 4.5, Figure 4.3
    statement: With one dose, 12% end susceptible.
    figure: fig4_3
    measure: final(S)
    reading: 0.12
  fig4_3-rest:
    where: Section 4.5, Figure 4.3
    statement: With one dose, the other 50% are vaccinated or dead.
    figure: fig4_3
    measure: final(1 - S - I - R)
    reading: 0.5
  fig4_3-gain:
    where: Section 4.5, Figure 4.3
    statement: One dose leaves more susceptible and more recovered than no vaccine.
    figure: fig4_3
    holds: final(S) > under(no_vaccine, final(S)) and final(R) > under(no_vaccine, final(R))
  fig4_3-dominant:
    where: Section 4.5, Figure 4.3
    statement: With one dose, the infected still outnumber the susceptible and the recovered.
    figure: fig4_3
    holds: final(I) > final(S) and final(I) > final(R)
  fig4_4-infected:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 12% end infected.
    figure: fig4_4
    measure: final(I)
    reading: 0.12
  fig4_4-susceptible:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 15% end susceptible.
    figure: fig4_4
    measure: final(S)
    reading: 0.15
  fig4_4-recovered:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 15% end recovered.
    figure: fig4_4
    measure: final(R)
    reading: 0.15
  fig4_4-first-below:
    where: Section 4.5, Figure 4.4
    statement: >-
      Two doses are the first scenario with the infected below both the susceptible and the
      recovered.
    figure: fig4_4
    holds: >-
      final(I - min(S, R)) < 0 < under(one_dose, final(I - min(S, R))) and under(no_vaccine, final(I
      - min(S, R))) > 0
  fig4_5-infected:
    where: Section 4.5, Figure 4.5
    statement: With the booster, less than 5% end infected.
    figure: fig4_5
    holds: final(I) < 0.05
  fig4_5-recovered:
    where: Section 4.5, Figure 4.5
    statement: With the booster, about 30% end recovered.
    figure: fig4_5
    measure: final(R)
    reading: 0.3
  fig4_5-susceptible:
    where: Section 4.5, Figure 4.5
    statement: With the booster, close to 20% end susceptible.
    figure: fig4_5
    measure: final(S)
    reading: 0.2
  fig4_6-infected:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the infected reach zero.
    figure: fig4_6
    measure: final(I)
    reading: 0
  fig4_6-eliminated:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the disease is eliminated.
    figure: fig4_6
    holds: reaches(disease_free)
  fig4_6-recovered:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, almost 90% end recovered.
    figure: fig4_6
    measure: final(R)
    almost: 0.9
  fig4_6-susceptible:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, a little over 5% end susceptible.
    figure: fig4_6
    measure: final(S)
    little_over: 0.05
    expect: approximate
    finding:
      kind: reading
      instead: The run ends at {{ final(S) }}, a little under the reading.
      conclusion: "Unaffected: the disease is eliminated."
  fig4_6-rest:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the other 5% are being vaccinated or have died.
    figure: fig4_6
    measure: final(1 - S - I - R)
    reading: 0.05
    expect: approximate
    finding:
      kind: reading
      instead: >-
        The rest is {{ final(1 - S - I - R) }}. The dissertation obtains it by subtracting two
        readings that are each a little high.
      conclusion: "Unaffected: the disease is eliminated."
  doses-lower-infection:
    where: Chapter 5
    statement: The infected fall with each further step of vaccination.
    figure: doses
    holds: >-
      final(I) > under(one_dose, final(I)) > under(two_doses, final(I)) > under(booster, final(I)) >
      under(wide_booster, final(I))
    note: >-
      Each step up to the booster also raises the recovery rate γ, so the fall is not due to the
      doses alone.
